// Every private member of BullMQ's Worker that is used. Only the app's own instances are changed.
import { ClockConfigError } from '../values/errors.js';
import type { QueueBase } from './discovery.js';

export interface Job {
  readonly id: string;
  readonly name: string;
  readonly token?: string;
  extendLock(token: string, millis: number): Promise<unknown>;
}

export interface Worker extends QueueBase {
  /** The prefix of the token of each of this worker's locks. */
  readonly id: string;
  readonly concurrency?: number;
  readonly opts: {
    readonly concurrency: number;
    readonly lockDuration?: number;
    readonly skipLockRenewal?: boolean;
    readonly limiter?: { readonly max: number; readonly duration: number };
  };
  isRunning(): boolean;
  isPaused(): boolean;
}

interface Internals {
  callProcessJob(job: Job, ...rest: unknown[]): Promise<unknown>;
  getBlockTimeout(blockUntil: number): number;
  getRateLimitDelay?(millis: number): number;
  limitUntil: number;
  readonly abortDelayController?: AbortController | null;
}

/** BullMQ's own longest wait. A test clock counts a worker that waits this long as idle. */
const LONG_WAIT_SECONDS = 10;
const SHORT_WAIT_MILLIS = 50;

const internalsOf = (worker: Worker): Internals => worker as unknown as Internals;

export function checkWorker(worker: Worker): void {
  const expected = {
    callProcessJob: 'function',
    getBlockTimeout: 'function',
    limitUntil: 'number',
  };
  for (const [member, type] of Object.entries(expected)) {
    if (typeof Reflect.get(worker, member) === type) continue;
    throw new ClockConfigError(
      `The test clock cannot drive this version of BullMQ: its Worker has no ${member}. ` +
        'Use BullMQ 5 or 6, and at least 5.4.1.',
    );
  }
}

export function wrapProcessor(
  worker: Worker,
  around: (job: Job, process: () => Promise<unknown>) => Promise<unknown>,
): void {
  const internals = internalsOf(worker);
  const call = internals.callProcessJob.bind(worker);
  internals.callProcessJob = (job, ...rest) => around(job, () => call(job, ...rest));
}

/** Makes a worker wait until it is woken, and not in real time for a job that is due soon. */
export function lengthenWaits(worker: Worker): void {
  const internals = internalsOf(worker);
  const getBlockTimeout = internals.getBlockTimeout.bind(worker);
  internals.getBlockTimeout = (until) => (getBlockTimeout(until) > 0 ? LONG_WAIT_SECONDS : 0);
  internals.getRateLimitDelay = () => LONG_WAIT_SECONDS * 1000;
}

/** Makes a worker look often whether its rate limit has ended, while `isNeeded` is true. */
export function shortenRateLimitWaits(worker: Worker, isNeeded: () => boolean): void {
  const internals = internalsOf(worker);
  const getDelay = internals.getRateLimitDelay?.bind(worker);
  if (!getDelay) return;
  internals.getRateLimitDelay = (millis) =>
    isNeeded() ? Math.min(getDelay(millis), SHORT_WAIT_MILLIS) : getDelay(millis);
}

export function endRateLimitWait(worker: Worker): void {
  const internals = internalsOf(worker);
  if (!internals.limitUntil) return;
  internals.limitUntil = 0;
  internals.abortDelayController?.abort();
}
