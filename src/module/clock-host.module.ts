import {
  Global,
  Inject,
  Module,
  type OnApplicationShutdown,
  type OnModuleInit,
} from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { BusinessDateService } from '../business-date/business-date.service.js';
import { warnIfCalendarEnds } from './calendar-end-warning.js';
import { CardExpirationService } from '../cards/card-expiration.service.js';
import { ClockSettings } from './clock-settings.js';
import { ClockWrapper } from './clock-wrapper.js';
import { type Clock, checkClock } from '../clock/clock.js';
import { CLOCK } from '../clock/clock.token.js';
import { ServiceOptions } from '../clock/service-options.js';
import { CurrentApp } from '../current-app/current-app.js';
import { declarePipedParameters } from '../http/piped-parameters.js';
import { passTemporalValues, showTemporalInLogs } from '../values/serialization.js';
import { warnIfZoneIsLost } from './lost-zone-warning.js';
import { checkSingleRoot, dependsOn } from '../nest/provider-graph.js';
import { ClockConfigError } from '../values/errors.js';

const SETTINGS_IN_FORCE = Symbol('nestjs-clock settings in force');

function checkWiring(modules: ModulesContainer): void {
  checkSingleRoot(modules, ClockSettings, 'ClockModule');
  if (dependsOn(modules, ClockSettings, ClockSettings)) {
    throw new ClockConfigError(
      'ClockModule.forRootAsync injects a provider that itself needs the clock, so neither can ' +
        'start. Load the options with a provider that injects neither CLOCK nor its services.',
    );
  }
}

/** Holds the one clock. It is static, so every import of `ClockModule` shares it. */
@Global()
@Module({
  providers: [
    { provide: checkWiring, inject: [ModulesContainer], useFactory: checkWiring },
    {
      provide: SETTINGS_IN_FORCE,
      inject: [{ token: ClockSettings, optional: true }],
      // A test's useMocker mocks even optional providers, so being injected does not make one real.
      useFactory: (root: unknown) => (root instanceof ClockSettings ? root : new ClockSettings({})),
    },
    {
      provide: CLOCK,
      inject: [SETTINGS_IN_FORCE, { token: ClockWrapper, optional: true }],
      useFactory: ({ clock }: ClockSettings, wrapper: unknown) =>
        wrapper instanceof ClockWrapper ? wrapper.wrap(clock) : clock,
    },
    {
      provide: ServiceOptions,
      inject: [SETTINGS_IN_FORCE],
      useFactory: (settings: ClockSettings) => new ServiceOptions(settings.services),
    },
    BusinessDateService,
    CardExpirationService,
    CurrentApp,
  ],
  exports: [CLOCK, ServiceOptions, BusinessDateService, CardExpirationService],
})
export class ClockHostModule implements OnModuleInit, OnApplicationShutdown {
  static {
    showTemporalInLogs();
  }

  constructor(
    @Inject(CLOCK) private readonly clock: Clock,
    @Inject(SETTINGS_IN_FORCE) private readonly settings: ClockSettings,
    private readonly app: CurrentApp,
    modules: ModulesContainer,
  ) {
    checkClock(clock, 'The provider CLOCK');
    warnIfZoneIsLost(settings.clock, clock);
    passTemporalValues();
    declarePipedParameters(modules);
    app.open(modules);
  }

  onModuleInit(): void {
    warnIfCalendarEnds(this.settings.services.calendar, this.clock);
  }

  onApplicationShutdown(): void {
    this.app.close();
  }
}
