// Each function gives a library's part, unless the app does not use that library or has imported
// the older module for it.
import type { ModulesContainer } from '@nestjs/core';
import { BullMqOnClockModule } from '../bullmq/bullmq-on-clock.module.js';
import { isWorkerHost } from '../bullmq/discovery.js';
import { TestQueues } from '../bullmq/test-queues.js';
import { TIMING } from '../clock/timing.js';
import { warnIfCronReadsDate } from '../global-date/cron-warning.js';
import { DateOnClock } from '../global-date/date-on-clock.js';
import { JOBS_ON_CLOCK } from '../jobs/app-travel.js';
import { declaredParts, hasProvider } from '../nest/provider-graph.js';
import { requireSchedule } from '../schedule/cron/cron.peer.js';
import { type Decorators, checkMetadataContract } from '../schedule/mounting/job-metadata.js';
import { JobMounter } from '../schedule/mounting/job-mounter.js';
import { usesScheduler } from '../schedule/mounting/schedulers.js';
import { ROWS_ON_CLOCK, SourcesOnClock } from '../typeorm/sources-on-clock.js';
import { loadTypeOrmClasses } from '../typeorm/typeorm-classes.js';
import { requireFromDisk } from '../values/require-from-disk.js';
import { warn } from '../values/warn.js';
import type { App, Part } from './part.js';

/** This module provides the token too. */
function hasScheduleModule(modules: ModulesContainer): boolean {
  return declaredParts(modules).filter(({ token }) => token === JOBS_ON_CLOCK).length > 1;
}

/** `GlobalDateModule` leaves its warning to this module, which has turned out to be off. */
export function warnIfJobsStayReal(modules: ModulesContainer): void {
  if (DateOnClock.isHeldBy(modules) && !hasScheduleModule(modules)) warnIfCronReadsDate(modules);
}

export function schedulePart({ clock, modules, travel }: App): Part | undefined {
  if (!usesScheduler(modules) || hasScheduleModule(modules)) return undefined;
  if (!JobMounter.canDrive(clock, travel)) return undefined;
  // Jest cannot require version 12, an ES module, and then the check is left out.
  const decorators = requireSchedule() ?? requireFromDisk('@nestjs/schedule');
  if (decorators) checkMetadataContract(decorators as Decorators);
  return new JobMounter(clock, modules, travel);
}

export function bullMqPart({ clock, modules }: App): Part | undefined {
  const { control } = clock[TIMING].timers;
  if (!control || hasProvider(modules, BullMqOnClockModule)) return undefined;
  return new TestQueues(clock, control, modules);
}

export function typeOrmPart({ clock, modules }: App): Part | undefined {
  if (hasProvider(modules, ROWS_ON_CLOCK)) return undefined;
  const classes = loadTypeOrmClasses();
  return classes && new SourcesOnClock(clock, modules, classes);
}

/** Jobs and timers can follow only a clock that a test or travel moves. */
export function warnIfNothingDrives({ clock, modules, travel }: App, hasTimers: boolean): void {
  if (JobMounter.canDrive(clock, travel) || clock[TIMING].isMachine) return;
  const hasWorkers = declaredParts(modules).some(({ metatype }) => isWorkerHost(metatype));
  const parts = [
    ...(usesScheduler(modules) ? ['the jobs of @nestjs/schedule'] : []),
    ...(hasWorkers ? ["BullMQ's delayed jobs"] : []),
    ...(hasTimers ? ["the app's timers"] : []),
  ];
  if (parts.length === 0) return;
  warn(
    'CLOCK_NOT_DRIVEN',
    `This clock has no timers of its own, so ${parts.join(' and ')} do not follow it. ` +
      'Override CLOCK with new TestClock(moment, zone).',
  );
}
