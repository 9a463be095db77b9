import type { Cause } from './cause.js';

/** Something that time waits for. */
export interface Work {
  /** The same object for as long as it is the same wait. */
  readonly key: object;
  /** Names it in a warning or an error. */
  readonly name: string;
  /** Set for I/O. */
  readonly cause?: Cause;
  /** It may never end, so it is waited for only briefly, and with no warning. */
  readonly isGuess?: boolean;
  /** A clock that is made while this is in flight ignores it, as it does the suite's database. */
  readonly isAmbient?: boolean;
  /** Called when the clock stops waiting for it. */
  readonly giveUp?: () => void;
}
