import type { ModulesContainer } from '@nestjs/core';
import type { SchedulerRegistry } from '@nestjs/schedule';
import { Clock } from '../../clock/clock.js';
import { TIMING } from '../../clock/timing.js';
import type { AppTravel } from '../../jobs/app-travel.js';
import { warnOfAdvanceBeforeInit } from '../../jobs/early-advance-warning.js';
import { hasMethodWithMetadata } from '../../nest/method-metadata.js';
import type { Planner } from '../cron/cron-on-clock.js';
import { discoverJobs } from './job-discovery.js';
import { TYPE_KEY, unsupportedVersion } from './job-metadata.js';
import { RegistryOnClock } from './registry-on-clock.js';
import { findSchedulers } from './schedulers.js';
import { TestPlanner } from '../planners/test-planner.js';
import { TravelPlanner } from '../planners/travel-planner.js';

/** In production's order of mounting, with the option that turns each kind on. */
const KINDS = [
  { kind: 'timeout', option: 'timeouts', method: 'mountTimeouts' },
  { kind: 'interval', option: 'intervals', method: 'mountIntervals' },
  { kind: 'cron', option: 'cronJobs', method: 'mountCron' },
] as const;

/**
 * Takes jobs over from `@nestjs/schedule`: all in a test, and on a travelling app its cron jobs, and
 * its intervals too if an advance walks.
 */
export class JobMounter {
  private readonly registries = new Map<SchedulerRegistry, RegistryOnClock>();
  private readonly isTest: boolean;
  private readonly planner: Planner;
  private readonly stopWarning: (() => void) | undefined;

  /** Whether anything would run the jobs: a test, or travel. */
  static canDrive(clock: Clock, travel: AppTravel | undefined): boolean {
    const isTest = clock instanceof Clock && clock[TIMING].timers.control !== undefined;
    return isTest || travel?.timeline !== undefined;
  }

  constructor(
    clock: Clock,
    private readonly modules: ModulesContainer,
    private readonly travel: AppTravel | undefined,
  ) {
    const { control } = clock[TIMING].timers;
    this.isTest = control !== undefined;
    if (travel?.timeline) {
      this.planner = travel.jobs = new TravelPlanner(travel.timeline, travel, () => [
        ...new Set([...this.registries.values()].flatMap((onClock) => onClock.cronJobNames)),
      ]);
    } else {
      this.planner = new TestPlanner(clock);
    }
    if (control && hasMethodWithMetadata(modules, TYPE_KEY)) {
      this.stopWarning = warnOfAdvanceBeforeInit(control, 'the jobs of @nestjs/schedule');
    }
  }

  /** Puts the registry's cron jobs on the clock, also those that are added later. */
  adopt(registry: SchedulerRegistry): RegistryOnClock {
    const onClock = this.registries.get(registry) ?? new RegistryOnClock(registry, this.planner);
    this.registries.set(registry, onClock);
    return onClock;
  }

  /** Takes the place of the methods in which `@nestjs/schedule` starts real timers. */
  onModuleInit(): void {
    this.stopWarning?.();
    const jobs = discoverJobs(this.modules);
    const kinds = KINDS.filter(({ kind }) => this.takesOver(kind));
    for (const { registry, options, orchestrator } of findSchedulers(this.modules)) {
      const onClock = this.adopt(registry);
      for (const { kind, option, method } of kinds) {
        if (!orchestrator?.[method]) throw unsupportedVersion('its module has changed');
        orchestrator[method] = () => {
          if (options && !options[option]) return;
          for (const job of jobs) if (job.kind === kind) onClock.mount(job);
        };
      }
    }
  }

  async onModuleDestroy(): Promise<void> {
    this.stopWarning?.();
    for (const onClock of this.registries.values()) onClock.cancelInitialDelays();
    if (this.planner instanceof TravelPlanner) await this.planner.close();
  }

  private takesOver(kind: (typeof KINDS)[number]['kind']): boolean {
    if (this.isTest || kind === 'cron') return true;
    return kind === 'interval' && this.travel?.parts !== undefined;
  }
}
