// Every number that a test clock decides by. Times are real milliseconds.

/** Longer than a healthy query or a slow mock stays silent, and shorter than Jest's timeout. */
export const DEFAULT_PATIENCE = 3000;

/** Work that makes progress and never ends gets this many times the patience. */
export const MAX_PATIENCES = 20;

/** The wait for what is only possibly work: enough for a loopback reply under load. */
export const BRIEF_WAIT = 500;

/** A real timer this long is taken for a guard or a poller's pause, and never for work. */
export const LONG_WAIT = 3000;

/** A pause between retries is this many times as long as the one before it. */
export const BACK_OFF = { least: 1.4, most: 4 };

/** A blocking read that is not answered within this time has found no data. */
export const FIRST_ANSWER = 250;

/** A reply in an unknown protocol is over after this silence. TCP itself may pause for 40 ms. */
export const REPLY_SILENCE = 100;

/** A server writes a reply of this many bytes in pieces, and may pause for longer between them. */
export const LARGE_REPLY = { bytes: 4096, silence: 500, longest: 2000 };

/** A loop of timers is endless after this many rounds. */
export const MAX_ROUNDS = 100_000;

/** A loop with real I/O is slow, so after `patiences` times the patience, `rounds` is the limit. */
export const SLOW_LOOP = { rounds: 1000, patiences: 5 };

/** This many immediates from one cause are a busy loop. A driver sets one for each write. */
export const MAX_IMMEDIATES = 10_000;

/** Some waits end with no event, so the clock also looks this often. */
export const LOOK_INTERVAL = 20;

/** At most this many timers fire in one turn of the event loop. It changes speed, and no result. */
export const TIMERS_PER_TURN = 64;

/** So much of a query is searched for LISTEN and NOTIFY. */
export const SQL_BYTES_READ = 1024;
