import { Clock } from '../../clock/clock.js';
import type { QueueLook, TravellingQueue } from '../../jobs/app-travel.js';
import { MAX_RUNS, WAIT_FOR_BUSY_QUEUE, WAIT_FOR_RUN, WAIT_FOR_WORKER } from '../jobs/limits.js';
import type { Outcomes } from '../jobs/outcomes.js';
import * as reasons from '../jobs/reasons.js';

/** Jobs that wait this many real milliseconds beside an open rate limit are held back by it. */
const LIMIT_SEEN_AFTER = 300;
/** Keeps a window open during a move, so that no job starts until every part has the new time. */
const LIMIT_HOLD = 10_000;
/** A window is seen a moment after it opens, so its length is rounded up to this. */
const LIMIT_ROUNDING = 100;

const realTime = Clock.system();

/** One queue during one walk: whether time must wait for it, and when it is next due. */
export class QueueOnWalk {
  readonly name: string;
  /** Epoch milliseconds of its next stop, as of the last look. */
  nextDue: number | undefined;
  private readonly look: () => Promise<QueueLook>;
  /** Jobs that time no longer waits for. */
  private readonly hungJobs = new Set<string>();
  /** Time does not wait for the queue again until one of its jobs starts or ends. */
  private isGivenUp = false;
  /** Epoch milliseconds at which the open window of its rate limit ends. */
  private limitEndsAt: number | undefined;
  private isLimitHeld = false;
  private stops = 0;
  private waitBegan = 0;
  private lastProgress = 0;

  constructor(
    private readonly queue: TravellingQueue,
    private readonly outcomes: Outcomes,
  ) {
    this.name = queue.name;
    this.look = queue.watch();
  }

  /** Time is about to move on by `millis`, which Redis may take off the rate limit too. */
  async beforeMove(millis: number): Promise<void> {
    if (this.limitEndsAt === undefined || millis <= 0) return;
    this.isLimitHeld = true;
    await this.queue.setRateLimit(millis + LIMIT_HOLD);
  }

  /** Gives a rate limit that was held what is left of it at `now`. */
  async afterMove(now: number): Promise<void> {
    if (!this.isLimitHeld || this.limitEndsAt === undefined) return;
    const left = Math.max(this.limitEndsAt - now, 0);
    this.isLimitHeld = false;
    if (left === 0) this.limitEndsAt = undefined;
    await this.queue.setRateLimit(left);
  }

  /** Time has moved to `now`, or a job has run there. */
  beginWait(now: number): void {
    this.waitBegan = realTime.monotonic();
    this.lastProgress = this.waitBegan;
    if (now >= (this.nextDue ?? Infinity)) this.stops++;
  }

  /** Looks once. `active` means that something has just happened, which may have fed another queue. */
  async check(now: number): Promise<'idle' | 'active'> {
    const look = await this.look();
    this.count(look);
    this.noteLimit(look, now);
    if (look.hasProgressed) {
      this.lastProgress = realTime.monotonic();
      this.isGivenUp = false;
    }
    const isBusy = await this.isBusy(look, now);
    this.nextDue = this.findNextDue(look, now);
    const isOverTime = secondsSince(this.waitBegan) > WAIT_FOR_BUSY_QUEUE;
    if (isBusy && isOverTime) this.giveUp(reasons.QUEUE_BUSY);
    return (isBusy || look.hasProgressed) && !isOverTime ? 'active' : 'idle';
  }

  private count({ runs, failures, hasStalled }: QueueLook): void {
    if (runs > 0) this.outcomes.of(this.name).runs += runs;
    for (const message of failures) this.outcomes.noteFailure(this.name, message);
    if (hasStalled) this.outcomes.addReason(this.name, reasons.QUEUE_JOB_STALLED);
  }

  private noteLimit({ limitedFor }: QueueLook, now: number): void {
    if (limitedFor === undefined) this.limitEndsAt = undefined;
    else this.limitEndsAt ??= now + Math.ceil(limitedFor / LIMIT_ROUNDING) * LIMIT_ROUNDING;
  }

  private async isBusy(look: QueueLook, now: number): Promise<boolean> {
    const silence = secondsSince(this.lastProgress);
    const running = look.active.filter((id) => !this.hungJobs.has(id));
    const hasReadyJob = hasReadyJobs(look, now);
    if (hasReadyJob && !look.isPaused) await this.queue.wakeWorker();

    if (running.length > 0) {
      if (silence < WAIT_FOR_RUN) return true;
      for (const id of running) this.hungJobs.add(id);
      this.outcomes.noteSkip(this.name, reasons.QUEUE_JOB_HUNG);
      this.lastProgress = realTime.monotonic();
      return hasReadyJob;
    }
    if (!hasReadyJob || this.isGivenUp) return false;
    if (look.isPaused) {
      this.giveUp(reasons.QUEUE_PAUSED);
      return false;
    }
    if (this.limitEndsAt !== undefined && silence * 1000 > LIMIT_SEEN_AFTER) return false;
    if (silence < WAIT_FOR_WORKER) return true;
    this.giveUp(reasons.NO_WORKER);
    return false;
  }

  private findNextDue(look: QueueLook, now: number): number | undefined {
    const due = (hasReadyJobs(look, now) ? this.limitEndsAt : look.firstDue) ?? Infinity;
    if (this.isGivenUp || due <= now || due === Infinity) return undefined;
    if (this.stops < MAX_RUNS) return due;
    this.outcomes.noteSkip(this.name, reasons.QUEUE_TOO_OFTEN);
    return undefined;
  }

  private giveUp(reason: string): void {
    this.isGivenUp = true;
    this.outcomes.noteSkip(this.name, reason);
  }
}

function hasReadyJobs({ waiting, firstDue = Infinity }: QueueLook, now: number): boolean {
  return waiting > 0 || firstDue <= now;
}

function secondsSince(monotonic: number): number {
  return (realTime.monotonic() - monotonic) / 1000;
}
