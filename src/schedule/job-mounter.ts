import { Inject, Injectable, Optional } from '@nestjs/common';
import { DiscoveryService, MetadataScanner, ModulesContainer } from '@nestjs/core';
import { type ScheduleModuleOptions, SchedulerRegistry } from '@nestjs/schedule';
import { Clock } from '../clock/clock.js';
import { TIMING } from '../clock/timing.js';
import { AppTravel } from '../module/app-travel.js';
import { ClockConfigError } from '../values/errors.js';
import type { Planner } from './cron-on-clock.js';
import { discoverJobs } from './job-discovery.js';
import { checkMetadataContract, unsupportedVersion } from './job-metadata.js';
import { RegistryOnClock } from './registry-on-clock.js';
import { TestPlanner } from './test-planner.js';
import { TravelPlanner } from './travel-planner.js';

/** In production's order of mounting, with the option that turns each kind on. */
const KINDS = [
  ['timeout', 'timeouts'],
  ['interval', 'intervals'],
  ['cron', 'cronJobs'],
] as const;

/** Takes jobs over from `@nestjs/schedule`: all in a test, and cron jobs on a travelling app. */
@Injectable()
export class JobMounter {
  private readonly registries = new Map<SchedulerRegistry, RegistryOnClock>();
  private readonly isTest: boolean;
  /** Unset if the jobs are left to `@nestjs/schedule`. */
  private readonly planner: Planner | undefined;

  constructor(
    clock: Clock,
    private readonly modules: ModulesContainer,
    private readonly discovery: DiscoveryService,
    private readonly scanner: MetadataScanner,
    @Optional() registry?: SchedulerRegistry,
    @Optional() @Inject(AppTravel) provided?: unknown,
  ) {
    // A test's useMocker fills in even optional providers.
    const travel = provided instanceof AppTravel ? provided : undefined;
    this.isTest = clock instanceof Clock && clock[TIMING].timers.control !== undefined;
    if (travel && !travel.timeline && !this.isTest) return;
    checkMetadataContract();
    if (!registry) {
      throw new ClockConfigError(
        'ScheduleOnClockModule found no scheduler, so no job would run in production either. ' +
          'Import ScheduleModule.forRoot() in the app.',
      );
    }
    if (travel?.timeline) {
      this.planner = travel.jobs = new TravelPlanner(travel.timeline, () => [
        ...new Set([...this.registries.values()].flatMap((onClock) => onClock.cronJobNames)),
      ]);
    } else if (this.isTest) {
      this.planner = new TestPlanner(clock);
    } else {
      throw new ClockConfigError(
        'ScheduleOnClockModule needs a clock whose timers the test drives. ' +
          'Override CLOCK with new TestClock(moment, zone), or import TimeTravelModule.',
      );
    }
    // Now and not at init, since the app may add cron jobs from its own hooks.
    this.registryOnClock(registry, this.planner);
  }

  /** Takes the place of the method in which `@nestjs/schedule` starts real timers. */
  onModuleInit(): void {
    if (!this.planner) return;
    const jobs = discoverJobs(this.discovery, this.scanner);
    const method = this.isTest ? 'onApplicationBootstrap' : 'mountCron';
    const kinds = KINDS.filter(([kind]) => this.isTest || kind === 'cron');
    for (const { providers } of this.modules.values()) {
      const registry = providers.get(SchedulerRegistry)?.instance;
      if (!(registry instanceof SchedulerRegistry)) continue;
      const options = providers.get('SCHEDULE_MODULE_OPTIONS')?.instance as
        ScheduleModuleOptions | undefined;
      const orchestrator = [...providers.values()].find(
        ({ name }) => name === 'SchedulerOrchestrator',
      )?.instance as Partial<Record<typeof method, () => void>> | undefined;
      if (!orchestrator?.[method]) throw unsupportedVersion('its module has changed');
      const onClock = this.registryOnClock(registry, this.planner);
      orchestrator[method] = () => {
        for (const [kind, option] of kinds) {
          // Version 4.0 has no options.
          if (options && !options[option]) continue;
          for (const job of jobs) if (job.kind === kind) onClock.mount(job);
        }
      };
    }
  }

  async onModuleDestroy(): Promise<void> {
    for (const onClock of this.registries.values()) onClock.cancelInitialDelays();
    if (this.planner instanceof TravelPlanner) await this.planner.close();
  }

  private registryOnClock(registry: SchedulerRegistry, planner: Planner): RegistryOnClock {
    const onClock = this.registries.get(registry) ?? new RegistryOnClock(registry, planner);
    this.registries.set(registry, onClock);
    return onClock;
  }
}
