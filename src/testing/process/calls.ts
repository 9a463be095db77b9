import type { Move } from '../work/late-work.js';
import { realNow } from './real-time.js';

/** A clock that is in an advance or a `run`. */
export interface Contender {
  isIdle(): boolean;
}

/** The calls that the process's test clocks are in. */
export class Calls {
  private count = 0;
  private latestStart = 0;
  private lastMove: Move | undefined;
  private readonly line = new Set<Contender>();

  get running(): number {
    return this.count;
  }

  /** The real time at which the latest began. */
  get startedAt(): number {
    return this.latestStart;
  }

  begin(): void {
    this.count += 1;
    this.latestStart = realNow();
  }

  end(): void {
    this.count -= 1;
  }

  noteMove(move: Move): void {
    this.lastMove = move;
  }

  /** The latest move of any clock, if it came after `order`. */
  moveSince(order: number): Move | undefined {
    return this.lastMove && this.lastMove.order > order ? this.lastMove : undefined;
  }

  joinLine(clock: Contender): void {
    this.line.add(clock);
  }

  leaveLine(clock: Contender): void {
    this.line.delete(clock);
  }

  /** Clocks take turns: the first that is idle fires a timer, and goes to the back of the line. */
  takeTurnIfIdle(clock: Contender): boolean {
    if (this.firstIdle() !== clock) return false;
    if (this.line.size > 1) {
      this.leaveLine(clock);
      this.joinLine(clock);
    }
    return true;
  }

  private firstIdle(): Contender | undefined {
    for (const clock of this.line) if (clock.isIdle()) return clock;
    return undefined;
  }
}
