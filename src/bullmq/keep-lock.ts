import { Clock } from '../clock/clock.js';
import type { Job, Worker } from './bullmq-worker.js';

/**
 * Renews a job's lock in real time, until the returned function is called. BullMQ renews it only as
 * `Date` moves on, so a long job would stall, and run twice, while the app's time is frozen.
 */
export function keepLock({ opts }: Worker, job: Job): () => void {
  const { lockDuration, skipLockRenewal } = opts;
  const { token } = job;
  if (!lockDuration || skipLockRenewal || token === undefined) return () => undefined;
  // BullMQ itself reports a lock that is lost.
  const renew = (): Promise<unknown> => job.extendLock(token, lockDuration).catch(() => undefined);
  const timer = Clock.system()
    .setInterval(renew, lockDuration / 2)
    .unref();
  return () => timer.cancel();
}
