// How a part that keeps time of its own, such as a database server, follows the app's clock.

/** The whole app's time. */
export type AppTime =
  /** It is the machine's time, so a follower behaves as if it were not there. */
  | { readonly kind: 'real' }
  /** It runs with the machine's time, ahead of it or behind. */
  | { readonly kind: 'running'; readonly offsetNanos: bigint }
  /** It stands still until the next move. */
  | { readonly kind: 'still'; readonly epochNanos: bigint };

/**
 * Whose time a follower keeps.
 *
 * - `process`: this process alone has it, as in a test. It ends when the follower closes or the
 *   process dies.
 * - `replicas`: all replicas of a travelling app share it. They take turns to tell it, and it lasts
 *   through their restarts until one tells `real`.
 */
export type TimeOwner = 'process' | 'replicas';

/**
 * Something that must know the app's time before any timer or job runs at that time. A test clock
 * does not see its I/O and timers. `Date` is the clock's, so read real time from `Clock.system()`.
 */
export interface Follower {
  /** Names the part to users, such as `Redis`. It holds no address or password. */
  readonly name: string;
  /**
   * Resolves once the part has `time`, or rejects within seconds with the cause and the fix. The
   * same time may be told again, and is then no move. After `TestClock.set` a call may come before
   * the last has settled, and calls take effect in their order.
   */
  follow(time: AppTime): Promise<void>;
  /** Frees its connections. If the time was this process's own, the part returns to real time. */
  close(): Promise<void>;
}

/** Waits for every call, so that none is still under way, and then throws the first error. */
export async function awaitAll(calls: readonly Promise<void>[]): Promise<void> {
  for (const outcome of await Promise.allSettled(calls)) {
    if (outcome.status === 'rejected') throw outcome.reason;
  }
}
