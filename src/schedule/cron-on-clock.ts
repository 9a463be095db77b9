import type { Clock } from '../clock/clock.js';
import { PACE } from '../clock/pace.js';
import type { Timer } from '../clock/timer.js';
import { millisToNanos } from '../values/duration.js';
import { ClockConfigError } from '../values/errors.js';
import { hostZone } from '../values/zone.js';
import type { CronJob, CronTime, LuxonTime } from './cron-package.js';
import { unsupportedVersion } from './job-metadata.js';
import { nextCronTime } from './next-cron-time.js';

/** Drives a real `CronJob` from the clock, so that the app can still use all of its members. */
export class CronOnClock {
  private timer: Timer | undefined;
  private lastRun: Promise<unknown> = Promise.resolve();
  /** The job's time, when it is known to name its own zone. */
  private readonly zonedTime: CronTime | undefined;

  constructor(
    private readonly job: CronJob,
    private readonly clock: Clock,
    private readonly label: string,
    hasOwnZone: boolean,
  ) {
    if (!Array.isArray(job._callbacks) || typeof job._isActive !== 'boolean') {
      throw unsupportedVersion('its CronJob has changed');
    }
    this.zonedTime = hasOwnZone ? job.cronTime : undefined;
  }

  /** Replaces the job's own use of time, and restarts it on the clock if it was running. */
  takeOver(): void {
    const { job } = this;
    job.start = () => this.start();
    job.stop = () => this.stop();
    job.fireOnTick = () => this.fire();
    job.nextDate = () => this.nextAfter(this.clock.epochMillis());
    job.nextDates = (count = 0) => {
      let time: LuxonTime | undefined;
      const now = this.clock.epochMillis();
      return Array.from({ length: count }, () => (time = this.nextAfter(time?.toMillis() ?? now)));
    };
    if (!job._isActive) return;
    clearTimeout(job._timeout);
    job._isActive = false;
    this.start();
  }

  private start(): void {
    const { job, clock, label } = this;
    if (job._isActive) return;
    let due = this.nextAfter(clock.epochMillis()).toMillis();
    let isDue = false;
    const wait = (): bigint => millisToNanos(due) - clock.now().epochNanoseconds;
    if (wait() < 0n) {
      throw new ClockConfigError(
        `The job ${label} is set for a date that is past on this clock, and would never run. ` +
          'Start the clock earlier.',
      );
    }
    job._isActive = true;
    this.timer = clock[PACE].timers.start({
      label,
      delay: wait(),
      nextDelay: () => {
        // Not due if the wall time was set back meanwhile.
        isDue = wait() <= 0n;
        if (!isDue) return wait();
        job.lastExecution = clock.toDate();
        job._isActive = !job.cronTime.realDate;
        if (!job._isActive) return undefined;
        due = this.nextAfter(clock.epochMillis()).toMillis();
        return wait();
      },
      fire: () => (isDue ? this.fire() : undefined),
    });
  }

  private stop(): Promise<void> | undefined {
    const { job } = this;
    this.timer?.cancel();
    job._isActive = false;
    const complete = async (): Promise<void> => {
      await job.onComplete?.call(job.context);
    };
    if (job.waitForCompletion) return this.lastRun.then(complete);
    void complete();
    return undefined;
  }

  private fire(): Promise<void> {
    if (this.job.waitForCompletion && this.job._isCallbackRunning) return Promise.resolve();
    const run = this.runCallbacks();
    this.lastRun = run.catch(() => undefined);
    return run;
  }

  /** Unlike `cron`, it waits for every callback, and throws what the app does not handle. */
  private async runCallbacks(): Promise<void> {
    const { job } = this;
    job._isCallbackRunning = true;
    try {
      const results: unknown[] = [];
      for (const callback of job._callbacks) {
        const result = callback.call(job.context, job.onComplete);
        results.push(job.waitForCompletion ? await result : result);
      }
      await Promise.all(results);
    } catch (error) {
      if (!job.errorHandler) throw error;
      job.errorHandler(error);
    } finally {
      job._isCallbackRunning = false;
    }
  }

  private nextAfter(millis: number): LuxonTime {
    const time = this.job.cronTime;
    if (time.realDate) return time.source as LuxonTime;
    // Luxon on Node 20 reads an offset only in the form UTC+05:30.
    const clockZone = this.clock.zone.replace(/^[+-]/, 'UTC$&');
    // Given no zone, cron fills in the host's, and keeps no record of having done so.
    const ownZone =
      time === this.zonedTime || time.timeZone !== hostZone() ? time.timeZone : undefined;
    return nextCronTime(time, millis, time.utcOffset ?? ownZone ?? clockZone);
  }
}
