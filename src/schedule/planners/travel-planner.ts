import { Logger } from '@nestjs/common';
import type { Clock } from '../../clock/clock.js';
import { TIMING } from '../../clock/timing.js';
import type { Timer } from '../../clock/timer.js';
import type {
  AppTimeline,
  AppTravel,
  Move,
  PassedTime,
  TravellingJobs,
  UpcomingJob,
} from '../../jobs/app-travel.js';
import { SHUT_DOWN } from '../../jobs/app-travel.js';
import { ClockConfigError } from '../../values/errors.js';
import { Temporal } from '../../values/temporal.js';
import type { CronOnClock, Planner } from '../cron/cron-on-clock.js';
import { TravellingInterval } from './travelling-interval.js';

type PlannedJob = CronOnClock | TravellingInterval;

/** A started job's next run. */
interface Plan {
  /** The time that it was planned from. */
  readonly after: number;
  /** Both are unset while time is frozen. A walk would else work out every job's run at each stop. */
  due?: number | undefined;
  timer?: Timer | undefined;
}

/** Runs jobs on a travelling app's time, and plans them anew whenever that moves. */
export class TravelPlanner implements Planner, TravellingJobs {
  readonly clock: Clock;
  private readonly logger = new Logger('Scheduler');
  private readonly plans = new Map<PlannedJob, Plan>();
  /** One for each advance that has not ended. */
  private readonly advances = new Set<PassedTime>();
  /** Jobs that fell due during a catch-up. They run once it has ended. */
  private readonly postponed = new Set<PlannedJob>();
  /** Jobs that wait for their `initialDelay`, which ends at a `monotonic()` reading. */
  private readonly delayed = new Map<CronOnClock, { endsAt: number; startNow: () => void }>();
  private isClosed = false;

  /** @param cronJobNames Lists all the app's cron jobs, stopped ones too. */
  constructor(
    private readonly timeline: AppTimeline,
    private readonly travel: AppTravel,
    private readonly cronJobNames: () => string[],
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
    for (const passed of this.advances) passed.include(job, dueTime ?? now);
    this.plan(job, job.isOneOff ? now - 1 : now);
  }

  /** Only an advance that walks runs intervals. Otherwise they keep their real timers. */
  startInterval(run: () => unknown, millis: number, name: string): Timer {
    if (!this.travel.parts) return this.clock.setInterval(run, millis, { label: name });
    const now = this.clock.epochMillis();
    const job = new TravellingInterval(name, now, millis, run);
    this.plan(job, now);
    const timer: Timer = {
      cancel: () => {
        job.isActive = false;
        this.stop(job);
      },
      unref: () => {
        job.keepsProcessAlive = false;
        this.plans.get(job)?.timer?.unref();
        return timer;
      },
    };
    return timer;
  }

  stop(job: PlannedJob): void {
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

  names(): string[] {
    const intervals = [...this.plans.keys()].filter((job) => job instanceof TravellingInterval);
    return [...new Set([...this.cronJobNames(), ...intervals.map(({ name }) => name)])];
  }

  upcoming(): UpcomingJob[] {
    return [...this.plans]
      .flatMap(([job, plan]) => {
        const due = plan.due ?? job.runAfter(plan.after);
        return job.isActive && due !== undefined ? { name: job.name, due } : [];
      })
      .sort((a, b) => a.due - b.due)
      .map(({ name, due }) => ({ name, at: Temporal.Instant.fromEpochMilliseconds(due) }));
  }

  offerTo(passed: PassedTime): void {
    for (const job of this.plans.keys()) passed.include(job, passed.from);
    for (const [job, { endsAt, startNow }] of this.delayed) {
      const startsAt = passed.from + Math.max(0, Math.ceil(endsAt - this.clock.monotonic()));
      if (startsAt > passed.to) continue;
      startNow();
      if (job.isActive) passed.include(job, startsAt);
    }
    if (this.isClosed) passed.stop(SHUT_DOWN);
    this.advances.add(passed);
    void passed.ended.then(() => {
      this.advances.delete(passed);
      this.runPostponed();
    });
  }

  /** Stops every advance, and waits for its current job. */
  async close(): Promise<void> {
    this.isClosed = true;
    this.postponed.clear();
    this.delayed.clear();
    for (const passed of this.advances) passed.stop(SHUT_DOWN);
    await Promise.all([...this.advances].map(({ ended }) => ended));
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

  private replanAfterMove({ from, to }: Move): void {
    for (const [job, { due, timer }] of [...this.plans]) {
      // Its timer was about to fire when the app moved.
      if (timer && due !== undefined && due <= from) this.postponed.add(job);
      // A job for one date that has run does not run again when time goes back.
      if (job.isActive) this.plan(job, to);
      else this.stop(job);
    }
    if (this.postponed.size > 0) this.clock.setTimeout(() => this.runPostponed(), 0);
  }

  private plan(job: PlannedJob, after: number): void {
    this.plans.get(job)?.timer?.cancel();
    const plan: Plan = { after };
    this.plans.set(job, plan);
    if (this.clock[TIMING].motion() === 'still') return;
    const due = job.runAfter(after);
    if (due === undefined) return;
    plan.due = due;
    const wait = (): void => {
      plan.timer = this.clock.setTimeout(wake, due - this.clock.epochMillis(), { label: job.name });
      if (!job.keepsProcessAlive) plan.timer.unref();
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

  /** Whether an advance is running jobs at earlier times than the app's. One that walks is not. */
  private get isCatchingUp(): boolean {
    return !this.travel.parts && [...this.advances].some(({ isStopped }) => !isStopped);
  }

  private runPostponed(): void {
    if (this.isCatchingUp) return;
    for (const job of this.postponed) void this.runNow(job);
    this.postponed.clear();
  }

  private runNow(job: PlannedJob): Promise<unknown> | undefined {
    if (!job.isActive) return undefined;
    return this.timeline.runOnAppTime(() => {
      if (job instanceof TravellingInterval) {
        return job.runOverdue(this.clock.now(), (error) => this.onError(error));
      }
      job.recordRun(this.clock.toDate());
      return job.fire();
    });
  }
}
