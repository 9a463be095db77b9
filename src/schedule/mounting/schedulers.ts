// Providers are known by name, so that @nestjs/schedule need not be installed.
import type { ModulesContainer } from '@nestjs/core';
import type { ScheduleModuleOptions, SchedulerRegistry } from '@nestjs/schedule';
import { declaredParts } from '../../nest/provider-graph.js';

const REGISTRY = 'SchedulerRegistry';

/** The private class of `@nestjs/schedule` that starts real timers. */
export type Orchestrator = Partial<
  Record<'mountTimeouts' | 'mountIntervals' | 'mountCron', () => void>
>;

/** What one `ScheduleModule.forRoot()` provides. */
export interface Scheduler {
  readonly registry: SchedulerRegistry;
  /** Version 4.0 has none. */
  readonly options: ScheduleModuleOptions | undefined;
  readonly orchestrator: Orchestrator | undefined;
}

export function usesScheduler(modules: ModulesContainer): boolean {
  const names = declaredParts(modules).map(({ name }): unknown => name);
  return names.includes(REGISTRY) && names.includes('ScheduleExplorer');
}

/** Call it once the providers are made. A mocked registry is left out. */
export function findSchedulers(modules: ModulesContainer): Scheduler[] {
  return [...modules.values()].flatMap(({ providers }) => {
    const all = [...providers.values()];
    const registry = all.find(({ name }) => name === REGISTRY);
    const type = registry?.token;
    if (typeof type !== 'function' || !(registry?.instance instanceof type)) return [];
    const orchestrator = all.find(({ name }) => name === 'SchedulerOrchestrator');
    return {
      registry: registry.instance as SchedulerRegistry,
      options: providers.get('SCHEDULE_MODULE_OPTIONS')?.instance as Scheduler['options'],
      orchestrator: orchestrator?.instance as Orchestrator | undefined,
    };
  });
}
