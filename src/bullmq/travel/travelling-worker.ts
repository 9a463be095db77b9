import { TIMING } from '../../clock/timing.js';
import type { AppTimeline } from '../../jobs/app-travel.js';
import { hasMethod, wrapMethod } from '../../nest/wrap-method.js';
import {
  type Job,
  type Worker,
  endRateLimitWait,
  shortenRateLimitWaits,
} from '../bullmq-worker.js';
import { trackListeners } from '../tracked-listeners.js';
import type { BullMqQueue } from './bullmq-queue.js';
import { keepLock } from '../keep-lock.js';

/** Runs the processor, stores its result and emits the worker's events. */
const PROCESS_JOB = 'processJob';

export function canFollowWorker(worker: Worker): boolean {
  return hasMethod(worker, PROCESS_JOB);
}

/** Gives one worker's jobs the app's time, and makes a walk wait for their listeners too. */
export class TravellingWorker {
  /** The calls of its listeners that have not settled. */
  private readonly listening = new Set<Promise<unknown>>();

  constructor(
    private readonly worker: Worker,
    private readonly queue: BullMqQueue,
    private readonly timeline: AppTimeline,
  ) {
    shortenRateLimitWaits(worker, () => this.mayBeWalking);
    const track = (_label: string, call: () => unknown): Promise<unknown> => this.track(call);
    trackListeners(worker, { track }, () => undefined);
    wrapMethod(
      worker,
      PROCESS_JOB,
      (_worker, process: () => Promise<unknown>, job: Job | undefined) =>
        job ? this.process(job, process) : process(),
    );
    timeline.onMove(({ isStop }) => this.onMove(isStop));
  }

  /** A walk freezes the time. */
  private get mayBeWalking(): boolean {
    return this.timeline.clock[TIMING].motion() === 'still';
  }

  private async process(job: Job, process: () => Promise<unknown>): Promise<unknown> {
    const stopKeeping = keepLock(this.worker, job);
    // The job may have been queued at a time that this process has yet to read from the store.
    await this.timeline.refresh();
    const earlierCalls = new Set(this.listening);
    const isMarked = this.mayBeWalking;
    if (isMarked) await this.mark(job, 'busy');
    try {
      return await process();
    } finally {
      stopKeeping();
      const calls = [...this.listening].filter((call) => !earlierCalls.has(call));
      if (isMarked) void Promise.all(calls).then(() => this.mark(job, 'done'));
    }
  }

  /** If Redis is down, the walk stops and says so. The job must not fail for it. */
  private async mark(job: Job, state: 'busy' | 'done'): Promise<void> {
    await this.queue.markJob(job.id, state).catch(() => undefined);
  }

  /** A listener's rejection stays unhandled, as in BullMQ. */
  private async track(call: () => unknown): Promise<unknown> {
    const result = Promise.resolve(call());
    const settled = Promise.allSettled([result]);
    this.listening.add(settled);
    await settled;
    this.listening.delete(settled);
    return result;
  }

  /** It waits in real time for what was next due before the move. */
  private onMove(isStop: boolean): void {
    if (this.worker.closing) return;
    endRateLimitWait(this.worker);
    // A walk itself wakes the workers of a queue that is due.
    if (isStop) return;
    // If Redis is down, the worker looks again when it is back.
    this.queue.wakeWorker().catch(() => undefined);
  }
}
