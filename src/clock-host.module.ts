import { Global, Inject, Module } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { checkSingleRoot } from './async-options.js';
import { BusinessDateService } from './business-date/business-date.service.js';
import { CardExpirationService } from './cards/card-expiration.service.js';
import { ClockSettings } from './clock-settings.js';
import { checkClock } from './clock/clock.js';
import { CLOCK } from './clock/clock.token.js';
import { SERVICE_OPTIONS } from './clock/service-options.token.js';

const SETTINGS_IN_FORCE = Symbol('nestjs-clock settings in force');

/** Holds the one clock. It is static, so every import of `ClockModule` shares it. */
@Global()
@Module({
  providers: [
    {
      provide: SETTINGS_IN_FORCE,
      inject: [{ token: ClockSettings, optional: true }],
      // A test's useMocker fills in even optional providers, so presence proves nothing.
      useFactory: (root: unknown) => (root instanceof ClockSettings ? root : new ClockSettings({})),
    },
    {
      provide: CLOCK,
      inject: [SETTINGS_IN_FORCE],
      useFactory: (settings: ClockSettings) => settings.clock,
    },
    {
      provide: SERVICE_OPTIONS,
      inject: [SETTINGS_IN_FORCE],
      useFactory: (settings: ClockSettings) => settings.services,
    },
    BusinessDateService,
    CardExpirationService,
  ],
  exports: [CLOCK, SERVICE_OPTIONS, BusinessDateService, CardExpirationService],
})
export class ClockHostModule {
  constructor(@Inject(CLOCK) clock: unknown, modules: ModulesContainer) {
    checkSingleRoot(modules, ClockSettings, 'ClockModule');
    checkClock(clock, 'The provider CLOCK');
  }
}
