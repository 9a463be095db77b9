// The types that TimeTravelModule shares with the folders of jobs and queues, which it never imports.
import type { Clock } from '../clock/clock.js';
import type { Follower } from '../clock/follower.js';
import type { Temporal } from '../values/temporal.js';

/** One change of the whole app's time, in epoch milliseconds. */
export interface Move {
  readonly from: number;
  readonly to: number;
  readonly isToRealTime: boolean;
  /** It is one stop of a walk, and more moves follow. */
  readonly isStop: boolean;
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
  /** A read of the store to await, if another replica may have moved the time. It never rejects. */
  refresh(): Promise<void> | undefined;
}

/** What a job threw, which may be any value. */
export interface Failure {
  readonly error: unknown;
}

/** A cron job or an interval. Its times are epoch milliseconds. */
export interface TimedJob {
  readonly name: string;
  readonly isActive: boolean;
  /** Only an interval has this: one of its due times, from which the others follow. */
  phase?: number;
  /** Its first due time after `now`, if it has one. */
  runAfter(now: number): number | undefined;
  /** Makes the run that was due at `due`. It never rejects. */
  runOverdue(
    due: Temporal.Instant,
    onError: (error: unknown) => void,
  ): Promise<Failure | undefined>;
}

/** The time that one advance passes: after `from`, up to and including `to`. */
export interface PassedTime {
  readonly from: number;
  readonly to: number;
  readonly isStopped: boolean;
  /** Settles when the advance has made its last run. */
  readonly ended: Promise<unknown>;
  /** Adds a job's runs after `since`. It is also called when a due job starts another. */
  include(job: TimedJob, since: number): void;
  /** No job runs after the current one. */
  stop(reason: string): void;
}

export interface UpcomingJob {
  readonly name: string;
  readonly at: Temporal.Instant;
}

/** The app's jobs of `@nestjs/schedule`, as the control routes see them. */
export interface TravellingJobs {
  names(): string[];
  upcoming(): UpcomingJob[];
  /** Includes every job in `passed`. A job that falls due by its timer waits until that has ended. */
  offerTo(passed: PassedTime): void;
}

/** A queue now, and what has happened in it since the last look. */
export interface QueueLook {
  /** How many jobs wait for a worker. */
  readonly waiting: number;
  /** The ids of the jobs that workers have taken, or whose listeners are running. */
  readonly active: readonly string[];
  readonly isPaused: boolean;
  /** Epoch milliseconds of the first delayed job. */
  readonly firstDue: number | undefined;
  /** The milliseconds that are left of a rate limit's window, if one is open. */
  readonly limitedFor: number | undefined;
  /** Whether a job has started, ended or reported progress. */
  readonly hasProgressed: boolean;
  /** How many attempts have started. */
  readonly runs: number;
  /** The message of each attempt that has failed. */
  readonly failures: readonly string[];
  /** Whether a job has lost its worker, and is to be run again. */
  readonly hasStalled: boolean;
}

/** A queue whose jobs any process may take. Each call rejects within seconds if Redis is down. */
export interface TravellingQueue {
  readonly name: string;
  /** Gives a function that looks at the queue. Its first look reports no past events. */
  watch(): () => Promise<QueueLook>;
  /** Makes a blocked worker look for jobs that are due by its own time. */
  wakeWorker(): Promise<void>;
  /** Sets what is left of an open rate limit's window. Zero ends it. */
  setRateLimit(millis: number): Promise<void>;
  /** Plans anew each scheduler whose next job was planned at a later time than now. */
  replanSchedulers(): Promise<void>;
}

/** What `AppOnClockModule` adds to a travelling app. With it, an advance walks. */
export interface TravellingParts {
  /** Complete by the app's init. */
  readonly followers: Follower[];
  queues(): TravellingQueue[];
  /** Names each part that is on the clock. */
  follows(): string[];
}

/** Provided globally by `TimeTravelModule`, enabled or not. */
export class AppTravel {
  /** Set by the module that takes the jobs of `@nestjs/schedule` over. */
  jobs: TravellingJobs | undefined;
  /** Set by `AppOnClockModule`. */
  parts: TravellingParts | undefined;

  /** @param timeline Unset if travel is disabled, or a test has replaced `CLOCK`. */
  constructor(readonly timeline: AppTimeline | undefined) {}
}

/** Provided by a module that takes cron jobs over, so that others can tell that it is there. */
export const JOBS_ON_CLOCK = Symbol('nestjs-clock jobs on the clock');

/** Why an advance stops when its replica closes. */
export const SHUT_DOWN = 'The replica that ran the advance shut down.';
