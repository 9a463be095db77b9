import type { AppTime, Follower } from './follower.js';

/** A pending timeout or interval. */
export interface Timer {
  /** Stops the timer and frees it. Safe to call twice, or after it fired. */
  cancel(): void;
  /** Lets the process exit while this timer is pending. */
  unref(): Timer;
}

/** Options of `setTimeout` and `setInterval`. */
export interface TimerOptions {
  /** Names the timer in a test clock's `pendingTimers()` and errors. */
  readonly label?: string | undefined;
}

/** Options of `sleep` and `sleepUntil`. */
export interface SleepOptions {
  /** Aborting frees the timer, and rejects the sleep with the signal's reason. */
  readonly signal?: AbortSignal | undefined;
}

/** Delays are nanoseconds, and never negative. */
export interface TimerRequest {
  readonly delay: bigint;
  readonly label: string;
  readonly fire: () => unknown;
  /** Whether the code that sets the timer awaits it. */
  readonly isSleep?: boolean;
  /** The delay to the next firing, called just before each one. `undefined` ends the interval. */
  readonly nextDelay?: () => bigint | undefined;
}

/** Real timers, or a test clock's. */
export interface TimerSource {
  monotonic(): number;
  start(request: TimerRequest): Timer;
  /** Only a test clock has this. */
  readonly control?: TestControl;
}

/** Work for a test clock: a function, or what it has already started. */
export type Runnable<Result> = (() => Result | PromiseLike<Result>) | PromiseLike<Result>;

/** Reports work that a test clock cannot see, such as the jobs that wait in a queue. */
export interface IdleHelper {
  /** Names what it waits for, in a warning. */
  readonly name: string;
  /** Whether it has anything to look after. */
  readonly isInUse: boolean;
  /** Set by the clock, until its next call, when this work has outlasted its patience. */
  isGivenUp?: boolean;
  /**
   * Whether time must stand still. It is asked before each timer and after each event, and what it
   * throws fails the call.
   * @param events Grows with each call of the clock, and as any I/O or real timer starts or ends.
   */
  isBusy(events: number, isAllElseIdle: boolean): boolean;
}

/** How an opt-in module takes part in a test clock's advances. */
export interface TestControl {
  readonly helpers: Set<IdleHelper>;
  /** Each is told the time that its function gives, before anything runs at that time. */
  readonly followers: Map<Follower, () => AppTime>;
  /** Called at the start of each advance, but not of a `run`. */
  readonly advanceListeners: Set<() => void>;
  /**
   * When the patience runs out, the clock calls and removes these, and then waits afresh. Each may
   * end work that is stuck.
   */
  readonly lastResorts: Set<() => void>;
  /** The real milliseconds that the clock waits with no progress. */
  readonly patience: number;
  /** Whether an advance or a `run` is going on. */
  readonly isInCall: boolean;
  /** Hides the I/O and real timers of `work`, and of all that it starts, from the clock. */
  unwatched<Result>(work: () => Result): Result;
  /** Names the server, such as `Redis`, of each request. Gives the function that stops it. */
  onServerRequest(listener: (server: string) => void): () => void;
  /**
   * Runs `work` as a timer's callback is run: time waits until it ends or sleeps on the clock. Its
   * error is the caller's, and what the caller does next is no part of it.
   */
  track<Result>(label: string, work: () => Result | PromiseLike<Result>): Promise<Result>;
}

/** Lets a module skip what only a test needs, before it knows its app's clock. */
export const testClocks = { wereMade: false };
