// Time moves on without pollers and subscriptions, and sometimes takes real work for one of them.
// These rules tell afterwards, from what the late code did, whether it was work after all.
import type { LateKind } from '../work/late-work.js';

export type Effect =
  /** It resumed a task that had been blocked since an earlier step, and that had started it. */
  | 'resumed its own task'
  | 'resumed another task'
  | 'slept on the clock'
  | 'set a timer on the clock';

export interface LateFacts {
  readonly kind: LateKind;
  readonly effect: Effect;
  /** It has written to a server since, as a poller does to fetch a job. */
  readonly hasAskedServer: boolean;
  /** It has set another real timer, or has I/O in flight, as a poller has in each round. */
  readonly goesOn: boolean;
}

export function wasWork({ kind, effect, hasAskedServer, goesOn }: LateFacts): boolean {
  if (effect === 'resumed its own task') return true;
  // A loop that was left waiting goes back to sleep. A subscriber sets timeouts at most.
  if (kind !== 'real timer') return effect === 'slept on the clock';
  if (hasAskedServer) return false;
  return effect === 'resumed another task' || !goesOn;
}
