import { Global, Module } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { Clock } from '../clock/clock.js';
import { AppTravel, JOBS_ON_CLOCK } from '../module/app-travel.js';
import { Imports } from './imports.js';
import { warnIfJobsStayReal } from './library-parts.js';
import { WholeApp } from './whole-app.js';

async function startIfEnabled(
  imports: Imports,
  clock: Clock,
  modules: ModulesContainer,
  provided: unknown,
): Promise<WholeApp | null> {
  const settings = await imports.settings();
  if (!settings) {
    warnIfJobsStayReal(modules);
    return null;
  }
  // A test's useMocker fills in even optional providers.
  const travel = provided instanceof AppTravel ? provided : undefined;
  return WholeApp.start({ clock, modules, travel }, settings);
}

/** It is static, so every import of `AppOnClockModule` shares it. */
@Global()
@Module({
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
