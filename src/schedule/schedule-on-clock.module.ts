import { Module } from '@nestjs/common';
import { DiscoveryModule } from '@nestjs/core';
import { JOBS_ON_CLOCK } from '../module/app-travel.js';
import { JobMounter } from './job-mounter.js';

/**
 * Puts the jobs of `@nestjs/schedule` on the clock.
 *
 * - With a `TestClock`, `@Cron`, `@Interval` and `@Timeout` methods run only as the test advances it.
 * - Beside `TimeTravelModule`, `@Cron` jobs follow the app's time while travel is enabled. While it
 *   is disabled, this module changes nothing.
 */
@Module({
  imports: [DiscoveryModule],
  providers: [{ provide: JOBS_ON_CLOCK, useClass: JobMounter }],
})
export class ScheduleOnClockModule {}
