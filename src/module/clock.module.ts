import { type DynamicModule, Module } from '@nestjs/common';
import { rootModule } from '../nest/async-options.js';
import { ClockHostModule } from './clock-host.module.js';
import {
  type ClockModuleAsyncOptions,
  type ClockModuleOptions,
  ClockSettings,
} from './clock-settings.js';

/**
 * Provides `CLOCK`, `BusinessDateService` and `CardExpirationService` to the whole app.
 * Imported bare, it shares the root's clock, or gives the system clock in UTC.
 */
@Module({ imports: [ClockHostModule], exports: [ClockHostModule] })
export class ClockModule {
  /** Sets the app's clock and options. Call it once, in the root module: a second call fails. */
  static forRoot(options: ClockModuleOptions = {}): DynamicModule {
    return ClockModule.forRootAsync({ useFactory: () => options });
  }

  /** As {@link forRoot}, with options from other providers. Those cannot inject the clock. */
  static forRootAsync(options: ClockModuleAsyncOptions): DynamicModule {
    return rootModule(ClockModule, options, {
      settings: ClockSettings,
      askFactory: (factory) => factory.createClockOptions(),
    });
  }
}
