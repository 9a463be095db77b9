import { type DynamicModule, Module } from '@nestjs/common';
import { rootModule } from '../nest/async-options.js';
import { AppHostModule } from './app-host.module.js';
import {
  type AppOnClockAsyncOptions,
  type AppOnClockOptions,
  AppOnClockSettings,
} from './app-on-clock-settings.js';
import { IMPORT_MARK, Imports } from './imports.js';

/**
 * For tests and staging: puts the whole app on `CLOCK`. That is `Date`, the jobs of
 * `@nestjs/schedule` and BullMQ, TypeORM's date columns, and what the options name. Imported bare,
 * it is on. It needs none of those libraries installed.
 */
@Module({ imports: [AppHostModule], providers: [{ provide: IMPORT_MARK, useValue: true }] })
export class AppOnClockModule {
  /** Of all the calls in one app, only one may be enabled. */
  static forRoot(options: AppOnClockOptions = {}): DynamicModule {
    return AppOnClockModule.forRootAsync({ useFactory: () => options });
  }

  /** As {@link forRoot}, with options from other providers. */
  static forRootAsync(options: AppOnClockAsyncOptions): DynamicModule {
    const root = rootModule(AppOnClockModule, options, {
      settings: AppOnClockSettings,
      askFactory: (factory) => factory.createAppOnClockOptions(),
    });
    const report = {
      provide: 'AppOnClockModule report',
      inject: [Imports, AppOnClockSettings],
      useFactory: (imports: Imports, settings: AppOnClockSettings) => imports.add(settings),
    };
    return { ...root, providers: [...root.providers, report], exports: [] };
  }
}
