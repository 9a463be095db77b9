import type { Cause } from './cause.js';

/** Something that time waits for. It is the same object for as long as it is the same wait. */
export interface Work {
  /** Names it in a warning or an error. */
  readonly name: string;
  readonly cause?: Cause;
  /** Set if it is a real timer. */
  readonly millis?: number;
  /** It may never end, so it is waited for only briefly, and with no warning. */
  readonly isGuess?: boolean;
  /** If set, a clock made later ignores it, as it must ignore the suite's database process. */
  readonly order?: number | undefined;
  /** A clock has waited for it in vain, so no clock waits for it again. */
  isGivenUp?: boolean;
}
