import type { ModulesContainer } from '@nestjs/core';
import type { Clock } from '../clock/clock.js';
import type { TestControl } from '../clock/timer.js';
import { warnOfAdvanceBeforeInit } from '../jobs/early-advance-warning.js';
import { declaredParts, providedValues } from '../nest/provider-graph.js';
import { isWorkerHost, withFields } from './discovery.js';
import { QueuesOnClock } from './queues-on-clock.js';

/** Keeps one app's queues on a test clock, from its init to its shutdown. */
export class TestQueues {
  private readonly queues: QueuesOnClock;
  private readonly stopWarning: (() => void) | undefined;

  constructor(
    clock: Clock,
    private readonly control: TestControl,
    private readonly modules: ModulesContainer,
  ) {
    this.queues = new QueuesOnClock(clock, control, modules);
    if (declaredParts(modules).some(({ metatype }) => isWorkerHost(metatype))) {
      this.stopWarning = warnOfAdvanceBeforeInit(control, "BullMQ's workers");
    }
  }

  onModuleInit(): void {
    this.stopWarning?.();
    this.queues.discover();
    this.control.helpers.add(this.queues);
  }

  /** By now `@nestjs/bullmq` has made its workers. A service may yet make its own in this hook. */
  onApplicationBootstrap(): void {
    this.searchFields();
    this.control.advanceListeners.add(this.searchFields);
  }

  onApplicationShutdown(): void {
    this.stopWarning?.();
    this.control.advanceListeners.delete(this.searchFields);
    this.control.helpers.delete(this.queues);
    this.queues.stop();
  }

  /** It is too slow for every step, so it is done at start-up and at the first advance. */
  private readonly searchFields = (): void => {
    this.control.advanceListeners.delete(this.searchFields);
    this.queues.discover();
    this.queues.discoverAmong(providedValues(this.modules).flatMap(withFields));
  };
}
