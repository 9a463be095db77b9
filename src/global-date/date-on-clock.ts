import type { ModulesContainer } from '@nestjs/core';
import { Clock } from '../clock/clock.js';
import { TIMING } from '../clock/timing.js';
import { onCreationFailure } from '../nest/start-up-failure.js';
import { ClockConfigError } from '../values/errors.js';
import { holdDate } from './clock-date.js';
import { reflectCurrentDate } from './declared-types.js';
import { onLifecycleFailure } from './lifecycle-failure.js';
import { putTemporalNowOnDate } from './temporal-now.js';
import { prepareTypeOrmColumns } from './typeorm-columns.js';

const byApp = new WeakMap<ModulesContainer, DateOnClock>();

/** The global `Date` on one app's clock, until that app closes or fails to start. */
export class DateOnClock {
  /** Called if the app fails to start or to close, after which Nest calls no hook. */
  readonly failureListeners = new Set<() => Promise<void>>();
  private readonly restorers: (() => void)[];

  private constructor(modules: ModulesContainer, clock: Clock, moduleName: string) {
    if (!(clock instanceof Clock) || clock[TIMING].motion() === 'scripted') {
      throw new ClockConfigError(
        `${moduleName} cannot use a scripted or mocked clock: any library's Date.now() would ` +
          'use up its readings. Use Clock.fixed or a TestClock.',
      );
    }
    prepareTypeOrmColumns();
    this.restorers = [
      holdDate(clock, moduleName),
      putTemporalNowOnDate(),
      reflectCurrentDate(),
      onLifecycleFailure(modules, () => this.fail()),
    ];
    onCreationFailure(modules, () => void this.fail());
  }

  /** Replaces `Date`, unless another module of the same app has done so. */
  static of(modules: ModulesContainer, clock: Clock, moduleName: string): DateOnClock {
    const date = byApp.get(modules) ?? new DateOnClock(modules, clock, moduleName);
    byApp.set(modules, date);
    return date;
  }

  static isHeldBy(modules: ModulesContainer): boolean {
    return byApp.has(modules);
  }

  /** Safe to call twice. */
  restore(): void {
    for (const restore of this.restorers.splice(0)) restore();
  }

  private async fail(): Promise<void> {
    const listeners = [...this.failureListeners];
    this.failureListeners.clear();
    const calls = listeners.map((listener) => listener());
    this.restore();
    // The app's own error is the one to report.
    await Promise.allSettled(calls);
  }
}
