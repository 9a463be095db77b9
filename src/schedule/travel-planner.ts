import { Logger } from '@nestjs/common';
import type { Clock } from '../clock/clock.js';
import { TIMING } from '../clock/timing.js';
import type { Timer } from '../clock/timer.js';
import type {
  AppTimeline,
  JobOutcome,
  JobsProgress,
  Move,
  TravellingJobs,
} from '../module/app-travel.js';
import { ClockConfigError } from '../values/errors.js';
import { Temporal } from '../values/temporal.js';
import { CatchUp } from './catch-up.js';
import type { CronOnClock, Planner } from './cron-on-clock.js';

/** A started job's next run. It has no timer while time is frozen. */
interface Plan {
  readonly due: number | undefined;
  timer?: Timer | undefined;
}

/** Runs cron jobs on a travelling app's time, and plans them anew whenever that moves. */
export class TravelPlanner implements Planner, TravellingJobs {
  readonly clock: Clock;
  private readonly logger = new Logger('Scheduler');
  private readonly plans = new Map<CronOnClock, Plan>();
  /** One for each advance, oldest first. Only the first is running. */
  private readonly catchUps: CatchUp[] = [];
  private lastCatchUp: Promise<unknown> = Promise.resolve();
  /** Jobs that fell due during a catch-up. They run once it has ended. */
  private readonly postponed = new Set<CronOnClock>();
  /** Jobs that wait for their `initialDelay`, which ends at a `monotonic()` reading. */
  private readonly delayed = new Map<CronOnClock, { endsAt: number; startNow: () => void }>();
  private isClosed = false;

  /** @param names Lists all the app's cron jobs, stopped ones too. */
  constructor(
    private readonly timeline: AppTimeline,
    readonly names: () => string[],
  ) {
    this.clock = timeline.clock;
    timeline.onMove((move) => this.replanAfterMove(move));
  }

  start(job: CronOnClock): void {
    this.delayed.delete(job);
    const now = this.clock.epochMillis();
    // Set if this job is started by one that an advance is running.
    const dueTime = this.timeline.currentDueTime()?.epochMilliseconds;
    this.checkDate(job, Math.min(now, dueTime ?? now));
    if (dueTime !== undefined) for (const catchUp of this.catchUps) catchUp.include(job, dueTime);
    this.plan(job, job.isOneOff ? now - 1 : now);
  }

  stop(job: CronOnClock): void {
    this.plans.get(job)?.timer?.cancel();
    this.plans.delete(job);
    this.postponed.delete(job);
  }

  onInitialDelay(job: CronOnClock, millis: number, startNow: () => void): void {
    if (!job.isOneOff) this.delayed.set(job, { endsAt: this.clock.monotonic() + millis, startNow });
  }

  /** Logs the error as production does. On a test clock, it rejects the test's advance. */
  onError(error: unknown): void {
    if (this.clock[TIMING].timers.control) throw error;
    this.logger.error(error);
  }

  upcoming(): { name: string; at: Temporal.Instant }[] {
    return [...this.plans]
      .flatMap(([{ name, isActive }, { due }]) =>
        isActive && due !== undefined ? { name, due } : [],
      )
      .sort((a, b) => a.due - b.due)
      .map(({ name, due }) => ({ name, at: Temporal.Instant.fromEpochMilliseconds(due) }));
  }

  progress(): JobsProgress | undefined {
    return this.catchUps[0]?.progress;
  }

  catchUp(from: number, to: number, isWanted: (name: string) => boolean): Promise<JobOutcome[]> {
    const logError = (error: unknown): void => this.logger.error(error);
    const catchUp = new CatchUp(
      from,
      to,
      isWanted,
      (job, due) => this.timeline.runAt(due, () => job.runOverdue(due, logError)),
      logError,
    );
    for (const job of this.plans.keys()) catchUp.include(job, from);
    for (const [job, { endsAt, startNow }] of this.delayed) {
      const startsAt = from + Math.max(0, Math.ceil(endsAt - this.clock.monotonic()));
      if (startsAt > to) continue;
      startNow();
      if (job.isActive) catchUp.include(job, startsAt);
    }
    // An advance with no job to run does not queue behind earlier ones.
    if (this.isClosed || !this.names().some(isWanted)) return catchUp.stop().run();
    this.catchUps.push(catchUp);
    return (this.lastCatchUp = this.lastCatchUp
      .then(() => catchUp.run())
      .finally(() => {
        this.catchUps.shift();
        this.runPostponed();
      }));
  }

  /** Stops every catch-up, and waits for its current job. */
  async close(): Promise<void> {
    this.isClosed = true;
    this.postponed.clear();
    this.delayed.clear();
    for (const catchUp of this.catchUps) catchUp.stop();
    await this.lastCatchUp;
  }

  /**
   * A job's date that is past only in travelled time is not an error: a replica must still start.
   */
  private checkDate(job: CronOnClock, now: number): void {
    const next = job.nextRun(now);
    if (next >= now) return;
    if (next < this.timeline.realClock.epochMillis()) {
      throw new ClockConfigError(
        `The job ${job.name} is set for a past date, and would never run.`,
      );
    }
    this.logger.warn(
      `The app has travelled past the date of the job ${job.name}. It runs only if time goes back.`,
    );
  }

  private replanAfterMove({ from, to, isToRealTime }: Move): void {
    if (isToRealTime) for (const catchUp of this.catchUps) catchUp.stop();
    for (const [job, { due, timer }] of [...this.plans]) {
      // Its timer was about to fire when the app moved.
      if (timer && due !== undefined && due <= from) this.postponed.add(job);
      // A job for one date that has run does not run again when time goes back.
      if (job.isActive) this.plan(job, to);
      else this.stop(job);
    }
    if (this.postponed.size > 0) this.clock.setTimeout(() => this.runPostponed(), 0);
  }

  private plan(job: CronOnClock, after: number): void {
    this.plans.get(job)?.timer?.cancel();
    const plan: Plan = { due: job.runAfter(after) };
    this.plans.set(job, plan);
    const { due } = plan;
    if (due === undefined || this.clock[TIMING].motion() === 'still') return;
    const wait = (): void => {
      plan.timer = this.clock.setTimeout(wake, due - this.clock.epochMillis(), { label: job.name });
    };
    const wake = (): unknown => {
      const now = this.clock.epochMillis();
      // A real timer may fire a little early.
      if (now < due) {
        wait();
        return;
      }
      this.plan(job, now);
      return this.isCatchingUp ? this.postponed.add(job) : this.runNow(job);
    };
    wait();
  }

  private get isCatchingUp(): boolean {
    return this.catchUps.some(({ isStopped }) => !isStopped);
  }

  private runPostponed(): void {
    if (this.isCatchingUp) return;
    for (const job of this.postponed) void this.runNow(job);
    this.postponed.clear();
  }

  private runNow(job: CronOnClock): Promise<void> | undefined {
    if (!job.isActive) return undefined;
    job.recordRun(this.clock.toDate());
    return this.timeline.runOnAppTime(() => job.fire());
  }
}
