import type { Clock } from '../../clock/clock.js';
import type { Timer } from '../../clock/timer.js';
import type { Failure } from '../../jobs/app-travel.js';
import type { Temporal } from '../../values/temporal.js';
import type { CronJob, CronTime } from './cron-package.js';
import { type NextRun, putTimeOnClock } from './cron-time-on-clock.js';
import { unsupportedVersion } from '../mounting/job-metadata.js';

/** Decides when jobs run: in a test, or on a travelling app. */
export interface Planner {
  /** The time that jobs are planned on. */
  readonly clock: Clock;
  start(job: CronOnClock): void;
  stop(job: CronOnClock): void;
  /** Starts an `@Interval`. */
  startInterval(run: () => unknown, millis: number, name: string): Timer;
  /** Notes that a timer will start the job in `millis`. `startNow` ends that delay early. */
  onInitialDelay?(job: CronOnClock, millis: number, startNow: () => void): void;
  /** Gets a job's error, unless the job has a handler of its own. */
  onError(error: unknown): void;
}

/** Hands a real `CronJob` to a planner, so that the app can still use all of its members. */
export class CronOnClock {
  nextRun: NextRun;
  private lastRun: Promise<unknown> = Promise.resolve();
  /** `cron` 3, which `@nestjs/schedule` 4 and 5 use, has the older name. */
  private readonly activeFlag: '_isActive' | 'running';

  constructor(
    private readonly job: CronJob,
    private readonly planner: Planner,
    readonly name: string,
    hasOwnZone: boolean,
  ) {
    this.activeFlag = '_isActive' in job ? '_isActive' : 'running';
    if (!Array.isArray(job._callbacks) || typeof job[this.activeFlag] !== 'boolean') {
      throw unsupportedVersion('its CronJob has changed');
    }
    this.nextRun = putTimeOnClock(job.cronTime, planner.clock, hasOwnZone);
  }

  get isOneOff(): boolean {
    return this.job.cronTime.realDate;
  }

  get keepsProcessAlive(): boolean {
    return this.job.unrefTimeout !== true;
  }

  get isActive(): boolean {
    return this.job[this.activeFlag] === true;
  }

  private set isActive(value: boolean) {
    this.job[this.activeFlag] = value;
  }

  /** Replaces the job's own use of time, and restarts it on the clock if it was running. */
  takeOver(): void {
    const { job } = this;
    const { clock } = this.planner;
    job.start = () => this.start();
    job.stop = () => this.stop();
    job.fireOnTick = () => this.fire();
    // cron's setTime assigns the time between a stop and a start.
    let time = job.cronTime;
    Object.defineProperty(job, 'cronTime', {
      get: () => time,
      set: (next: CronTime) => {
        if (next !== time) this.nextRun = putTimeOnClock(next, clock, false);
        time = next;
      },
    });
    // With runOnInit, it has just run.
    job.lastExecution &&= clock.toDate();
    if (!this.isActive) return;
    clearTimeout(job._timeout);
    this.isActive = false;
    this.start();
  }

  /** The epoch milliseconds of its first run after `now`, if it has one. */
  runAfter(now: number): number | undefined {
    try {
      const due = this.nextRun(now);
      return due > now ? due : undefined;
    } catch {
      // cron throws when it finds no date. That must not fail the move of the app's time.
      return undefined;
    }
  }

  /** Updates `lastDate()`, and deactivates a job that runs only once. */
  recordRun(now: Date): void {
    this.job.lastExecution = now;
    if (this.job.runOnce) this.isActive = false;
  }

  /** Runs the job, unless it has `waitForCompletion` and is still running. */
  async fire(): Promise<void> {
    if (this.job.waitForCompletion && this.job._isCallbackRunning) return;
    const onError = (error: unknown): void => this.planner.onError(error);
    this.lastRun = this.runCallbacks(onError);
    // The job's own error handler may throw too.
    await this.lastRun.catch(onError);
  }

  /** Makes the run that was due at `due`. With `waitForCompletion`, it awaits the last run first. */
  async runOverdue(
    due: Temporal.Instant,
    onError: Planner['onError'],
  ): Promise<Failure | undefined> {
    if (this.job.waitForCompletion) await this.lastRun.catch(() => undefined);
    this.recordRun(new Date(due.epochMilliseconds));
    // The job's own error handler may throw too.
    return (this.lastRun = this.runCallbacks(onError).catch((error: unknown) => ({ error })));
  }

  private start(): void {
    if (this.isActive) return;
    this.planner.start(this);
    this.isActive = true;
  }

  private stop(): Promise<void> | undefined {
    const { job } = this;
    this.planner.stop(this);
    this.isActive = false;
    const complete = async (): Promise<void> => {
      try {
        await job.onComplete?.call(job.context);
      } catch (error) {
        this.planner.onError(error);
      }
    };
    if (job.waitForCompletion) return this.lastRun.then(complete, complete);
    void complete();
    return undefined;
  }

  /** Unlike `cron`, it waits for every callback. */
  private async runCallbacks(onError: Planner['onError']): Promise<Failure | undefined> {
    const { job } = this;
    const results: unknown[] = [];
    try {
      job._isCallbackRunning = true;
      try {
        for (const callback of job._callbacks) {
          const result = callback.call(job.context, job.onComplete);
          if (job.waitForCompletion && result) await Promise.resolve(result);
          else results.push(result);
        }
      } finally {
        job._isCallbackRunning = false;
      }
      if (results.some(Boolean)) await Promise.all(results);
      return undefined;
    } catch (error) {
      if (job.errorHandler) job.errorHandler(error);
      else onError(error);
      return { error };
    }
  }
}
