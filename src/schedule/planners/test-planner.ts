import type { Clock } from '../../clock/clock.js';
import { TIMING } from '../../clock/timing.js';
import type { Timer } from '../../clock/timer.js';
import { millisToNanos } from '../../values/duration.js';
import { ClockConfigError } from '../../values/errors.js';
import type { CronOnClock, Planner } from '../cron/cron-on-clock.js';

/** Keeps one repeating timer of a test clock for each job. */
export class TestPlanner implements Planner {
  private readonly timers = new WeakMap<CronOnClock, Timer>();

  constructor(readonly clock: Clock) {}

  start(job: CronOnClock): void {
    const { clock } = this;
    let due = job.nextRun(clock.epochMillis());
    let isDue = false;
    const wait = (): bigint => millisToNanos(due) - clock.now().epochNanoseconds;
    if (wait() < 0n) {
      throw new ClockConfigError(
        `The job ${job.name} is set for a date that is past on this clock, and would never run. ` +
          'Start the clock earlier.',
      );
    }
    const timer = clock[TIMING].timers.start({
      label: job.name,
      delay: wait(),
      nextDelay: () => {
        // Not due if the wall time was set back meanwhile.
        isDue = wait() <= 0n;
        if (!isDue) return wait();
        const now = clock.toDate();
        job.recordRun(now);
        if (!job.isActive) return undefined;
        due = job.nextRun(now.getTime());
        return wait();
      },
      fire: () => (isDue ? job.fire() : undefined),
    });
    this.timers.set(job, timer);
  }

  stop(job: CronOnClock): void {
    this.timers.get(job)?.cancel();
  }

  startInterval(run: () => unknown, millis: number, label: string): Timer {
    return this.clock.setInterval(run, millis, { label });
  }

  /** A job's error rejects the test's advance. */
  onError(error: unknown): never {
    throw error;
  }
}
