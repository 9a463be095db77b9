import { REAL_TIME, type ToldTime } from '../told-time.js';

/**
 * The app's time, and its age: a count of milliseconds that grows with the app's time but ignores
 * each move back. A key is due at an age, so a move back leaves it the time that it had.
 *
 * Each `serverNow` is Redis's time, in whole epoch milliseconds.
 */
export class Timeline {
  private time = REAL_TIME;
  private isTold = false;
  private ageLessTime = 0;

  get isStill(): boolean {
    return this.time.kind === 'still';
  }

  epochMillis(serverNow: number): number {
    return this.isStill ? this.time.millis : serverNow + this.time.millis;
  }

  age(serverNow: number): number {
    return this.epochMillis(serverNow) + this.ageLessTime;
  }

  /** The first time that is told is where the app starts, and no move. */
  moveTo(time: ToldTime, serverNow: number): void {
    const before = this.epochMillis(serverNow);
    this.time = time;
    const move = this.epochMillis(serverNow) - before;
    if (move < 0 || !this.isTold) this.ageLessTime -= move;
    this.isTold = true;
  }

  /** Lets time run on from where it is. */
  release(serverNow: number): void {
    this.time = { kind: 'running', millis: this.epochMillis(serverNow) - serverNow };
  }
}
