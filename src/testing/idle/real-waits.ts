// Real timers and blocking reads are either work (a slow mock, a short back-off) or idleness (a
// pool's guard timer, a poller). They are told apart by the length that the code asked for, which
// is the same on every machine.

/** Milliseconds from which a real wait is idleness, alone or as the sum of a chain. */
export const LONG_WAIT = 3000;

/** Counts the times that any test clock has moved on. */
let moves = 0;

export function noteMove(): void {
  moves++;
}

/** Real waits that followed each other while time stood. */
export interface WaitChain {
  readonly millis: number;
  readonly moves: number;
  /** It went on for so long that it is taken for a poller, for good. */
  readonly isPoller: boolean;
}

export function extendChain(
  chain: WaitChain | undefined,
  millis: number,
  limit = LONG_WAIT,
): WaitChain {
  if (chain?.isPoller) return chain;
  const sum = (chain?.moves === moves ? chain.millis : 0) + millis;
  return { millis: sum, moves, isPoller: sum >= limit };
}
