// Time moves on without pollers and subscriptions, and sometimes takes real work for one of them.
// These rules tell afterwards, from what the late code did, whether it was work after all.
import type { LateKind } from '../work/late-work.js';

export type Effect =
  /** It resumed a task that had been blocked since an earlier step, and that had started it. */
  | 'resumed its own task'
  | 'resumed another task'
  /** It resumed a part of a task that a timer of the clock had already ended, as in a lost race. */
  | 'resumed a task that had timed out'
  | 'slept on the clock'
  | 'set a timer on the clock';

export interface LateFacts {
  readonly kind: LateKind;
  readonly effect: Effect;
  /** It has written to a server since, as a poller does to fetch a job. */
  readonly hasAskedServer: boolean;
  /** It has I/O in flight, as a poller has in each round. */
  readonly hasIo: boolean;
  /** It first resumed code that had waited since before time moved, as a batcher's flush does. */
  readonly hasReleasedWaiter: boolean;
  /** It is an interval, or its own callback has set the next real timer. */
  readonly hasRenewedItself: boolean;
  /** The code that it resumed waits on a real timer again, as a poller's loop does. */
  readonly hasLooped: boolean;
}

export function wasWork(late: LateFacts): boolean {
  const { kind, effect } = late;
  if (effect === 'resumed its own task') return true;
  // A loop that was left waiting goes back to sleep. A subscriber sets timeouts at most.
  if (kind !== 'real timer') return effect === 'slept on the clock';
  if (late.hasAskedServer) return false;
  if (effect === 'resumed another task') return true;
  const isPollersLoop = late.hasLooped && !late.hasRenewedItself;
  if (isPollersLoop) return false;
  if (effect === 'resumed a task that had timed out') return true;
  if (late.hasIo) return false;
  // A recurring timer's own callback is a poller's round. The code that it releases is not.
  return late.hasReleasedWaiter || !late.hasRenewedItself;
}
