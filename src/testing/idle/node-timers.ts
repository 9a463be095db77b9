// Taken from the modules, once, so that a suite's fake timers do not replace them.
import { performance } from 'node:perf_hooks';
import timers from 'node:timers';

const { setImmediate, setInterval, clearInterval } = timers;

export const realNow: () => number = performance.now.bind(performance);

/** Marks the test clock's own timers, which are no work of the app. */
export const OWN_TIMER = Symbol('nestjs-clock own timer');

/** Whether the timer that is being made is one of those. */
export let isMakingOwnTimer = false;

function own<Timer extends object>(make: () => Timer): Timer {
  isMakingOwnTimer = true;
  const timer = make();
  isMakingOwnTimer = false;
  (timer as { [OWN_TIMER]?: true })[OWN_TIMER] = true;
  return timer;
}

export function ownImmediate(callback: (value?: undefined) => void): void {
  own(() => setImmediate(callback));
}

/** Gives the function that stops it. */
export function ownInterval(callback: () => void, millis: number): () => void {
  const interval = own(() => setInterval(callback, millis));
  return () => clearInterval(interval);
}
