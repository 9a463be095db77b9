// The test clock's own use of real time.
import { AsyncLocalStorage } from 'node:async_hooks';
import { performance } from 'node:perf_hooks';
import timers from 'node:timers';
import { LOOK_INTERVAL, MAX_PATIENCES } from '../thresholds.js';

// Taken from the modules, once, so that a suite's fake timers do not replace them.
const { setImmediate, setTimeout, clearTimeout } = timers;
export const realNow: () => number = performance.now.bind(performance);

/** Marks the test clock's own timers, which are no work of the app. */
export const OWN_TIMER = Symbol('nestjs-clock own timer');
export let isMakingOwnTimer = false;

/** Holds `true` in the code of a follower, whose I/O and timers are no work of the app either. */
export const ownWork = new AsyncLocalStorage<true>();

export const unwatched = <Result>(work: () => Result): Result => ownWork.run(true, work);

function own<Timer extends object>(make: () => Timer): Timer {
  isMakingOwnTimer = true;
  const timer: Timer & { [OWN_TIMER]?: true } = make();
  isMakingOwnTimer = false;
  timer[OWN_TIMER] = true;
  return timer;
}

export const ownImmediate = (callback: () => void): unknown => own(() => setImmediate(callback));

/** Ends after all promise chains, and after any I/O that is ready. */
export const nextTurn = (): Promise<void> => new Promise(ownImmediate);

/** An event is the start or end of any I/O or real timer. Only the app's own work is progress. */
export const counts = { event: 0, progress: 0 };
const waiting = new Set<() => void>();

export function note(kind: keyof typeof counts): void {
  counts[kind]++;
  for (const wake of waiting) wake();
}

/** Times one wait, in milliseconds. A blocked event loop, as at a breakpoint, adds next to none. */
export class Stopwatch {
  private total = 0;
  private sinceProgress = 0;

  /** The limit that the wait has passed, if any: `patience` with no progress, or `limit` in all. */
  overrun(patience: number, limit = MAX_PATIENCES * patience): number | undefined {
    return this.total > limit ? limit : this.sinceProgress > patience ? patience : undefined;
  }

  /** Waits until the process has handled another event, and gives how long that took. */
  async nextEvent(): Promise<number> {
    const [start, progress] = [realNow(), counts.progress];
    await new Promise<void>((resolve) => {
      const wake = (): void => {
        waiting.delete(wake);
        clearTimeout(timeout);
        resolve(nextTurn());
      };
      const timeout = own(() => setTimeout(wake, LOOK_INTERVAL));
      waiting.add(wake);
    });
    const millis = Math.min(realNow() - start, 2 * LOOK_INTERVAL);
    this.total += millis;
    this.sinceProgress = counts.progress > progress ? 0 : this.sinceProgress + millis;
    return millis;
  }
}
