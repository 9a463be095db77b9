import { watcher } from '../process/watcher.js';
import type { VirtualTimer } from '../timers/virtual-timer.js';

/** What came of one try to fire the plan's next timer. */
export type Outcome =
  | { readonly kind: 'fired' }
  /** The app is not idle, or it is another clock's turn. */
  | { readonly kind: 'busy' }
  /** Time has moved to `timer`, which may fire once the followers have been told. */
  | { readonly kind: 'followers behind'; readonly timer: VirtualTimer }
  /** The plan has ended, or the call has failed. */
  | { readonly kind: 'finished' };

/**
 * Tries up to `size` timers in one turn of the event loop, which is quicker than a turn for each.
 * Node drains all promise chains between two immediates, even in one turn. Gives the last outcome.
 */
export async function fireBatch(size: number, fireNext: () => Outcome): Promise<Outcome> {
  const { own, activity } = watcher;
  let last: Outcome = { kind: 'fired' };
  let eventsAtStart: number | undefined;

  const tryOne = (): void => {
    if (last.kind === 'finished' || last.kind === 'followers behind') return;
    eventsAtStart ??= activity.events;
    // Any event ends the batch, since Node sends HTTP/2 only in the next turn of the event loop.
    last = activity.events === eventsAtStart ? fireNext() : { kind: 'busy' };
  };
  for (let queued = 0; queued < size; queued++) own.setImmediate(tryOne);
  await own.nextTurn();
  return last;
}
