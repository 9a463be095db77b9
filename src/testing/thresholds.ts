// Every number that a test clock decides by. Times are real milliseconds.

/** Longer than a healthy query stays silent, and shorter than Jest's timeout of 5 seconds. */
export const DEFAULT_PATIENCE = 3000;

/** Work that makes progress and never ends gets this many times the patience. */
export const MAX_PATIENCES = 20;

/** The wait for what may or may not be work: long enough for a loopback answer under load. */
export const GRACE = 500;

/** A real timer this long is a guard, such as a pool's idle timeout, and nobody waits for it. */
export const LONG_TIMER = 3000;

/** A reply in an unknown protocol is over after this silence. TCP itself may pause for 40 ms. */
export const QUIET = 100;

/** A loop is endless after this many rounds. */
export const MAX_ROUNDS = 100_000;

/** Rounds with real I/O would take minutes to get there, so fewer will do after so many patiences. */
export const SLOW_LOOP = { rounds: 1000, patiences: 5 };

/** So many immediates from one cause are a busy loop. A driver sets one for each write. */
export const MAX_IMMEDIATES = 10_000;

/** Timers fired in one turn of the event loop. It changes speed, and no result. */
export const TIMERS_PER_TURN = 128;
