import { Module } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { Cron, Interval, SchedulerRegistry, Timeout } from '@nestjs/schedule';
import { Clock } from '../clock/clock.js';
import { AppTravel, JOBS_ON_CLOCK } from '../jobs/app-travel.js';
import { ClockConfigError } from '../values/errors.js';
import { checkMetadataContract } from './mounting/job-metadata.js';
import { JobMounter } from './mounting/job-mounter.js';

/** Gives `null` if the jobs are left to `@nestjs/schedule`. */
function makeMounter(
  clock: Clock,
  modules: ModulesContainer,
  registry: SchedulerRegistry | undefined,
  provided: unknown,
): JobMounter | null {
  // A test's useMocker fills in even optional providers.
  const travel = provided instanceof AppTravel ? provided : undefined;
  const canDrive = JobMounter.canDrive(clock, travel);
  if (travel && !canDrive) return null;
  checkMetadataContract({ Cron, Interval, Timeout });
  if (!registry) {
    throw new ClockConfigError(
      'ScheduleOnClockModule found no scheduler, so no job would run in production either. ' +
        'Import ScheduleModule.forRoot() in the app.',
    );
  }
  if (!canDrive) {
    throw new ClockConfigError(
      'ScheduleOnClockModule needs a clock whose timers the test drives. ' +
        'Override CLOCK with new TestClock(moment, zone), or import TimeTravelModule.',
    );
  }
  const mounter = new JobMounter(clock, modules, travel);
  // Now and not at init, since the app may add cron jobs from its own hooks.
  mounter.adopt(registry);
  return mounter;
}

/**
 * Puts the jobs of `@nestjs/schedule` on the clock.
 *
 * - With a `TestClock`, `@Cron`, `@Interval` and `@Timeout` methods run only as the test advances it.
 * - Beside `TimeTravelModule`, `@Cron` jobs follow the app's time while travel is enabled. While it
 *   is disabled, this module changes nothing.
 */
@Module({
  providers: [
    {
      provide: JOBS_ON_CLOCK,
      inject: [
        Clock,
        ModulesContainer,
        { token: SchedulerRegistry, optional: true },
        { token: AppTravel, optional: true },
      ],
      useFactory: makeMounter,
    },
  ],
})
export class ScheduleOnClockModule {}
