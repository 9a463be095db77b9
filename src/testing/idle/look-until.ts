import { ownImmediate, ownInterval, realNow } from './node-timers.js';
import { eventListeners } from './watcher.js';

const TICK = 20;

/** Real milliseconds. A blocked event loop, as at a breakpoint, adds two ticks at most. */
export interface Waited {
  total: number;
  sinceProgress: number;
  sinceLastLook: number;
}

/** Calls `isOver` after each event in the process, and each tick, until it is true. */
export function lookUntil(isOver: (waited: Waited) => boolean): Promise<void> {
  return new Promise((resolve) => {
    const waited: Waited = { total: 0, sinceProgress: 0, sinceLastLook: 0 };
    let lastLook = realNow();
    let hasProgressed = false;
    let isQueued = false;

    const look = (): void => {
      const now = realNow();
      waited.sinceLastLook = Math.min(now - lastLook, 2 * TICK);
      waited.total += waited.sinceLastLook;
      waited.sinceProgress = hasProgressed ? 0 : waited.sinceProgress + waited.sinceLastLook;
      lastLook = now;
      hasProgressed = isQueued = false;
      if (!isOver(waited)) return;
      isOver = () => false;
      stopTicking();
      eventListeners.delete(lookSoon);
      resolve();
    };
    // An immediate comes after the event's own promise chains, and after any I/O that is ready.
    const lookSoon = (isProgress = false): void => {
      hasProgressed ||= isProgress;
      if (!isQueued) ownImmediate(look);
      isQueued = true;
    };
    const stopTicking = ownInterval(lookSoon, TICK);
    eventListeners.add(lookSoon);
    lookSoon();
  });
}
