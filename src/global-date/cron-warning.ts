import { Logger } from '@nestjs/common';
import type { ModulesContainer } from '@nestjs/core';
import { hasMethodWithMetadata } from '../nest/method-metadata.js';

/** The metadata key of `@Cron`. If it changes, only this warning is lost. */
const CRON_OPTIONS = 'SCHEDULE_CRON_OPTIONS';

/** `cron` reads `Date` but waits on real timers, so it skips runs once `Date` is moved or frozen. */
export function warnIfCronReadsDate(modules: ModulesContainer): void {
  if (!hasMethodWithMetadata(modules, CRON_OPTIONS)) return;
  new Logger('GlobalDateModule').warn(
    '@Cron jobs read Date, so they will miss runs when the clock is moved or frozen. ' +
      'Import ScheduleOnClockModule, from nestjs-clock/schedule.',
  );
}
