// Taken from the module, once, so that a suite's fake timers do not replace them.
import timers from 'node:timers';

export const {
  setImmediate: realImmediate,
  setTimeout: realTimeout,
  clearTimeout: clearRealTimeout,
} = timers;

/** Real milliseconds that a test clock waits for something before it reports it as stuck. */
export const PATIENCE = 3000;

/** Whether `subscribe` called back within `millis` of real time. */
export function happensWithin(
  millis: number,
  subscribe: (done: () => void) => void,
): Promise<boolean> {
  return new Promise((resolve) => {
    const timeout = realTimeout(resolve, millis, false);
    subscribe(() => {
      clearRealTimeout(timeout);
      resolve(true);
    });
  });
}
