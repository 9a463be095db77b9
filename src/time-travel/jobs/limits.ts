// The limits of an advance, which a reply's `reason` names. Times are real seconds.

/** A job that is due more often than this runs once, at the end. A queue gets this many stops. */
export const MAX_RUNS = 1000;

/** After a stop, a job that hangs must not block later advances or the shutdown. */
export const WAIT_AFTER_STOP = 5;

/** How long a walk holds the whole app still for one run, or for a queue with no progress. */
export const WAIT_FOR_RUN = 30;

/** How long a job that is ready may go untaken. */
export const WAIT_FOR_WORKER = 5;

/** How long a walk stays at one time for a queue that keeps making progress. */
export const WAIT_FOR_BUSY_QUEUE = 300;
