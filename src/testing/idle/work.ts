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
  /** A clock made later ignores this work, such as the suite's database process. */
  readonly ignoreIfOld?: boolean;
  /** Called when the clock stops waiting for it. */
  readonly giveUp?: () => void;
}
