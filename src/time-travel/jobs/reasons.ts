// Why a job's row says that a run was skipped, or may have been made twice.
import { MAX_RUNS, WAIT_FOR_BUSY_QUEUE, WAIT_FOR_RUN, WAIT_FOR_WORKER } from './limits.js';

export const NOT_ASKED = 'The advance did not ask for it in runJobs.';
export const TOO_OFTEN = `It was due more than ${MAX_RUNS} times, so it ran once, at the end.`;
export const JOB_STOPPED = 'The app stopped the job.';
export const STILL_RUNNING = 'An earlier run had not ended.';
export const RETURNED = 'The app returned to real time.';
export const RUN_AGAIN =
  'One run was under way when an earlier advance broke off, so it may have been made twice.';
export const ELSEWHERE =
  'Only another process has it, and an advance runs the jobs of the replica that takes it.';

const LATE = 'so its jobs may run later than they were due.';

export const QUEUE_NOT_ASKED = `The advance did not ask for it in runJobs, ${LATE}`;
export const QUEUE_TOO_OFTEN = `Time stopped for it ${MAX_RUNS} times and then no more, ${LATE}`;
export const QUEUE_PAUSED = `The queue is paused, ${LATE}`;
export const NO_WORKER = `No worker took a job within ${WAIT_FOR_WORKER} seconds, ${LATE}`;
export const QUEUE_BUSY = `It was still busy after ${WAIT_FOR_BUSY_QUEUE} seconds, ${LATE}`;
export const QUEUE_JOB_HUNG = `A job had not ended after ${WAIT_FOR_RUN} seconds, so time went on without it.`;
export const QUEUE_JOB_STALLED = 'A job lost its worker, so it may have been run twice.';
