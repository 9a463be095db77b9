import { Module } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { Clock } from '../clock/clock.js';
import { TIMING } from '../clock/timing.js';
import { ClockConfigError } from '../values/errors.js';
import { TestQueues } from './test-queues.js';

/**
 * For tests: runs the app's delayed jobs, retries and job schedulers during `advance` and `run` of
 * the `TestClock` that overrides `CLOCK`. Import it beside `GlobalDateModule`.
 */
@Module({})
export class BullMqOnClockModule {
  private readonly queues: TestQueues;

  /** @internal */
  constructor(
    private readonly clock: Clock,
    modules: ModulesContainer,
  ) {
    const control = clock instanceof Clock ? clock[TIMING].timers.control : undefined;
    if (!control) {
      throw new ClockConfigError(
        'BullMqOnClockModule needs a clock whose timers the test drives. ' +
          'Override CLOCK with new TestClock(moment, zone).',
      );
    }
    this.queues = new TestQueues(clock, control, modules);
  }

  /** @internal */
  onModuleInit(): void {
    // eslint-disable-next-line nestjs-clock/no-ambient-time -- What BullMQ will read.
    if (Date.now() !== this.clock.epochMillis()) {
      throw new ClockConfigError(
        'BullMqOnClockModule needs Date to follow the clock, since BullMQ reads Date. ' +
          "Import GlobalDateModule from 'nestjs-clock/global-date' beside it.",
      );
    }
    this.queues.onModuleInit();
  }

  /** @internal */
  onApplicationBootstrap(): void {
    this.queues.onApplicationBootstrap();
  }

  /** @internal */
  onApplicationShutdown(): void {
    this.queues.onApplicationShutdown();
  }
}
