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
  /** The code that sets the timer waits for it. */
  readonly isSleep?: boolean;
  /** Asked just before each firing. `undefined` makes it the last. */
  readonly nextDelay?: () => bigint | undefined;
}

/** Real timers, or a test clock's. */
export interface TimerSource {
  monotonic(): number;
  start(request: TimerRequest): Timer;
}
