import type { ModulesContainer } from '@nestjs/core';
import { TIMING } from '../../clock/timing.js';
import type { AppTimeline, TravellingQueue } from '../../module/app-travel.js';
import { providedValues } from '../../module/provider-graph.js';
import { warn } from '../../values/warn.js';
import {
  type Worker,
  canWrapProcessor,
  endRateLimitWait,
  shortenRateLimitWaits,
  wrapProcessor,
} from '../bullmq-worker.js';
import { type Kind, type QueueBase, findBullMqObject, withFields } from '../discovery.js';
import { clientOf } from '../queue-scripts.js';
import { BullMqQueue } from './bullmq-queue.js';
import { keepLock } from './keep-lock.js';

/** The queues and workers of one process of a travelling app. */
export class TravellingQueues {
  private readonly known = new WeakSet<QueueBase>();
  private readonly queues: BullMqQueue[] = [];
  private readonly workers = new Map<Worker, BullMqQueue>();

  constructor(
    private readonly timeline: AppTimeline,
    private readonly modules: ModulesContainer,
  ) {
    timeline.onMove(() => this.wakeWorkers());
  }

  /** One for each queue that is open, also if it was made after start-up. */
  all(): TravellingQueue[] {
    this.discover();
    const open = this.queues.filter(({ source }) => !source.closing);
    return [...new Map(open.map((queue) => [queue.source.qualifiedName, queue])).values()];
  }

  /** By now `@nestjs/bullmq` has made its workers. */
  onApplicationBootstrap(): void {
    this.discover();
  }

  private discover(): void {
    for (const value of providedValues(this.modules).flatMap(withFields)) {
      const found = findBullMqObject(value);
      if (found && found[0] !== 'QueueEvents' && !this.known.has(found[1])) this.follow(...found);
    }
  }

  private follow(kind: Kind, source: QueueBase): void {
    this.known.add(source);
    const client = clientOf(source);
    if (!client || (kind === 'Worker' && !canWrapProcessor(source as Worker))) {
      warn(
        'CLOCK_BULLMQ_TRAVEL',
        `The queue ${JSON.stringify(source.name)} cannot follow a walk through time, which needs ` +
          'BullMQ 5 or 6 on Redis.',
      );
      return;
    }
    const queue = new BullMqQueue(source, client, this.timeline.clock);
    this.queues.push(queue);
    if (kind !== 'Worker') return;
    this.followWorker(source as Worker, queue);
  }

  private followWorker(worker: Worker, queue: BullMqQueue): void {
    this.workers.set(worker, queue);
    // A walk freezes the time, and may end the limit at any stop.
    shortenRateLimitWaits(worker, () => this.timeline.clock[TIMING].motion() === 'still');
    wrapProcessor(worker, async (job, process) => {
      const stopKeeping = keepLock(worker, job);
      try {
        // The job may have been queued at a time that this process has yet to read from the store.
        await this.timeline.refresh();
        return await process();
      } finally {
        stopKeeping();
      }
    });
  }

  /** A worker waits in real time for what was next due before the move. */
  private wakeWorkers(): void {
    for (const [worker, queue] of this.workers) {
      if (worker.closing) continue;
      endRateLimitWait(worker);
      // If Redis is down, the worker looks again when it is back.
      queue.wakeWorker().catch(() => undefined);
    }
  }
}
