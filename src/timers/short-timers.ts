import type { TimerSource } from '../clock/timer.js';
import { type NodeTimeout, hasEnded } from './node-timeout.js';

/** A timer this short only lets other code run first, so it stays real. */
export const LONGEST_SHORT_DELAY = 1;
const MAX_ROUNDS = 25;

interface Loop {
  readonly reading: number;
  readonly rounds: number;
  readonly last: NodeTimeout;
}

/**
 * Finds a package that sets one short timer after another until `Date` moves, as Bull does in the
 * last millisecond before a job. Time waits for those timers, so neither would ever go on.
 */
export class ShortTimers {
  private readonly loops = new Map<string, Loop>();

  constructor(private readonly source: TimerSource) {}

  /** Counts a timer that `setter` is setting. Those that are pending together are one round. */
  note(setter: string, handle: NodeTimeout): void {
    const reading = this.source.monotonic();
    const loop = this.loops.get(setter);
    let rounds = 1;
    if (loop?.reading === reading) rounds = hasEnded(loop.last) ? loop.rounds + 1 : loop.rounds;
    this.loops.set(setter, { reading, rounds, last: handle });
  }

  isWaitingForTime(setter: string): boolean {
    return (this.loops.get(setter)?.rounds ?? 0) > MAX_ROUNDS;
  }
}
