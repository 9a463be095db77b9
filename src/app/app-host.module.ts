import { Global, Module, forwardRef } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { Clock } from '../clock/clock.js';
import { testClocks } from '../clock/timer.js';
import { AppTravel, JOBS_ON_CLOCK } from '../jobs/app-travel.js';
import { noteEarlyTimers, takeEarlyTimers } from '../timers/early-timers.js';
import { Imports } from './imports.js';
import { warnIfJobsStayReal } from './library-parts.js';
import { WholeApp } from './whole-app.js';

async function startIfEnabled(
  imports: Imports,
  clock: Clock,
  modules: ModulesContainer,
  provided: unknown,
): Promise<WholeApp | null> {
  // A test's useMocker fills in even optional providers.
  const travel = provided instanceof AppTravel ? provided : undefined;
  try {
    const settings = await imports.settings();
    if (settings) return await WholeApp.start({ clock, modules, travel }, settings);
    warnIfJobsStayReal(modules);
    return null;
  } finally {
    // Ends the noting, if the option timers has not taken them.
    takeEarlyTimers();
  }
}

@Module({})
class ScanModule {}

/** Nest calls a forward reference as it scans an app, which is before any constructor runs. */
function onScan(): typeof ScanModule {
  if (testClocks.wereMade) noteEarlyTimers();
  return ScanModule;
}

/** It is static, so every import of `AppOnClockModule` shares it. */
@Global()
@Module({
  imports: [forwardRef(onScan)],
  providers: [
    Imports,
    { provide: JOBS_ON_CLOCK, useValue: false },
    {
      provide: WholeApp,
      inject: [Imports, Clock, ModulesContainer, { token: AppTravel, optional: true }],
      useFactory: startIfEnabled,
    },
  ],
  exports: [Imports],
})
export class AppHostModule {}
