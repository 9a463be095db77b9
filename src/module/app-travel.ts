// The types that TimeTravelModule and ScheduleOnClockModule share, since neither imports the other.
import type { Clock } from '../clock/clock.js';
import type { Temporal } from '../values/temporal.js';

/** One change of the whole app's time, in epoch milliseconds. */
export interface Move {
  readonly from: number;
  readonly to: number;
  readonly isToRealTime: boolean;
}

/** The time of an app whose travel is enabled. */
export interface AppTimeline {
  /** The whole app's time, whatever the calling request's own is. */
  readonly clock: Clock;
  /** The clock without any travel. */
  readonly realClock: Clock;
  onMove(listener: (move: Move) => void): void;
  /** Runs a due job with its own time frozen at `due`. */
  runAt<Result>(due: Temporal.Instant, job: () => Promise<Result>): Promise<Result>;
  /** The `due` of the `runAt` that the calling code is in, if any. */
  currentDueTime(): Temporal.Instant | undefined;
  runOnAppTime<Result>(work: () => Result): Result;
}

/** The outcome of one job's runs that fell due during an advance. */
export interface JobOutcome {
  readonly name: string;
  /** Includes the runs that failed. */
  runs: number;
  failures: number;
  skipped: boolean;
  /** The message of the first failure. */
  error?: string;
}

export interface JobsProgress {
  readonly done: number;
  readonly total: number;
  /** The job that is running, and its due time. */
  readonly job: string | undefined;
  readonly at: Temporal.Instant | undefined;
}

/** The app's cron jobs, as the control routes see them. */
export interface TravellingJobs {
  names(): string[];
  upcoming(): { name: string; at: Temporal.Instant }[];
  progress(): JobsProgress | undefined;
  /** Runs the wanted jobs that are due after `from` and up to `to`. It never rejects. */
  catchUp(from: number, to: number, isWanted: (name: string) => boolean): Promise<JobOutcome[]>;
}

/** Provided globally by `TimeTravelModule`, enabled or not. */
export class AppTravel {
  /** Set by `ScheduleOnClockModule`. */
  jobs: TravellingJobs | undefined;

  /** @param timeline Unset if travel is disabled, or a test has replaced `CLOCK`. */
  constructor(readonly timeline: AppTimeline | undefined) {}
}

/** Provided by a module that takes cron jobs over, so that others can tell that it is there. */
export const JOBS_ON_CLOCK = Symbol('nestjs-clock jobs on the clock');
