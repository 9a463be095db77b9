import { Logger } from '@nestjs/common';
import { MetadataScanner, type ModulesContainer } from '@nestjs/core';
import { JOBS_ON_CLOCK } from '../module/app-travel.js';

/** The metadata key of `@Cron`. If it changes, only this warning is lost. */
const CRON_OPTIONS = 'SCHEDULE_CRON_OPTIONS';

/** `cron` reads `Date` but waits on real timers, so it skips runs once `Date` is moved or frozen. */
export function warnIfCronReadsDate(modules: ModulesContainer): void {
  const all = [...modules.values()];
  if (all.some(({ providers }) => providers.has(JOBS_ON_CLOCK))) return;
  const scanner = new MetadataScanner();
  const hasCron = all
    .flatMap(({ providers, controllers }) => [...providers.values(), ...controllers.values()])
    .some(({ metatype }) => {
      const prototype = metatype?.prototype as Record<string, object> | undefined;
      const methods = prototype ? scanner.getAllMethodNames(prototype) : [];
      return methods.some((name) => Reflect.hasMetadata(CRON_OPTIONS, prototype?.[name] ?? {}));
    });
  if (!hasCron) return;
  new Logger('GlobalDateModule').warn(
    '@Cron jobs read Date, so they will miss runs when the clock is moved or frozen. ' +
      'Import ScheduleOnClockModule, from nestjs-clock/schedule.',
  );
}
