import { Clock } from '../../clock/clock.js';
import type { QueueLook, TravellingQueue } from '../../module/app-travel.js';
import { MAX_RUNS, WAIT_FOR_BUSY_QUEUE, WAIT_FOR_RUN, WAIT_FOR_WORKER } from '../jobs/limits.js';
import type { Outcomes } from '../jobs/outcomes.js';
import * as reasons from '../jobs/reasons.js';

/** Jobs that wait this many real milliseconds beside an open rate limit are held back by it. */
const LIMIT_SEEN_AFTER = 100;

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
  private limitEndsAt: number | undefined;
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

  /** Time has moved to `now`, or a job has run there. */
  async beginWait(now: number): Promise<void> {
    this.waitBegan = realTime.monotonic();
    this.lastProgress = this.waitBegan;
    if (now >= (this.nextDue ?? Infinity)) this.stops++;
    if (now < (this.limitEndsAt ?? Infinity)) return;
    this.limitEndsAt = undefined;
    await this.queue.endRateLimit();
  }

  /** Looks once. `active` means that something has just happened, which may have fed another queue. */
  async check(now: number): Promise<'idle' | 'active'> {
    const look = await this.look();
    this.count(look);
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

  private async isBusy(look: QueueLook, now: number): Promise<boolean> {
    const silence = secondsSince(this.lastProgress);
    const running = look.active.filter((id) => !this.hungJobs.has(id));
    const hasReadyJob = look.waiting > 0 || (look.firstDue ?? Infinity) <= now;
    if (hasReadyJob && !look.isPaused) await this.queue.wakeWorker();

    if (running.length > 0) {
      if (silence < WAIT_FOR_RUN) return true;
      for (const id of running) this.hungJobs.add(id);
      this.outcomes.noteSkip(this.name, reasons.QUEUE_JOB_HUNG);
      this.lastProgress = realTime.monotonic();
      return hasReadyJob;
    }
    if (!hasReadyJob || this.isGivenUp || this.limitEndsAt !== undefined) return false;
    if (look.isPaused) {
      this.giveUp(reasons.QUEUE_PAUSED);
      return false;
    }
    if (look.limitedFor !== undefined && silence * 1000 > LIMIT_SEEN_AFTER) {
      this.limitEndsAt = now + look.limitedFor;
      return false;
    }
    if (silence < WAIT_FOR_WORKER) return true;
    this.giveUp(reasons.NO_WORKER);
    return false;
  }

  private findNextDue({ firstDue = Infinity }: QueueLook, now: number): number | undefined {
    const due = this.limitEndsAt ?? firstDue;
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

function secondsSince(monotonic: number): number {
  return (realTime.monotonic() - monotonic) / 1000;
}
