import type { ModulesContainer } from '@nestjs/core';
import type { AppTimeline, TravellingQueue } from '../../jobs/app-travel.js';
import { providedValues } from '../../nest/provider-graph.js';
import { warn } from '../../values/warn.js';
import type { Worker } from '../bullmq-worker.js';
import { type Kind, type QueueBase, findBullMqObject, withFields } from '../discovery.js';
import { clientOf } from '../queue-scripts.js';
import { registeredWorkers } from '../registered-workers.js';
import { BullMqQueue } from './bullmq-queue.js';
import { TravellingWorker, canFollowWorker } from './travelling-worker.js';

/** The queues and workers of one process of a travelling app. */
export class TravellingQueues {
  private readonly known = new WeakSet<QueueBase>();
  private readonly queues: BullMqQueue[] = [];

  constructor(
    private readonly timeline: AppTimeline,
    private readonly modules: ModulesContainer,
  ) {}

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
    this.followAll(providedValues(this.modules).flatMap(withFields));
  }

  private followAll(values: unknown[]): void {
    for (const value of values) {
      const found = findBullMqObject(value);
      if (found && found[0] !== 'QueueEvents' && !this.known.has(found[1])) this.follow(...found);
    }
  }

  private follow(kind: Kind, source: QueueBase): void {
    this.known.add(source);
    const client = clientOf(source);
    if (!client || (kind === 'Worker' && !canFollowWorker(source as Worker))) {
      warn(
        'CLOCK_BULLMQ_TRAVEL',
        `The queue ${JSON.stringify(source.name)} cannot follow a walk through time, which needs ` +
          'BullMQ 5 or 6 on Redis.',
      );
      return;
    }
    const queue = new BullMqQueue(source, client, this.timeline.clock);
    this.queues.push(queue);
    if (kind === 'Worker') new TravellingWorker(source as Worker, queue, this.timeline);
    else this.followAll(registeredWorkers(source, this.modules));
  }
}
