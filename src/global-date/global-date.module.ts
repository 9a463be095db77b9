import { type DynamicModule, Global, Inject, Module, Optional } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { Clock } from '../clock/clock.js';
import { JOBS_ON_CLOCK } from '../jobs/app-travel.js';
import { rootModule } from '../nest/async-options.js';
import { checkNotProduction } from '../nest/production.js';
import { checkSingleRoot, hasProvider } from '../nest/provider-graph.js';
import { warnIfCronReadsDate } from './cron-warning.js';
import { DateOnClock } from './date-on-clock.js';
import {
  type GlobalDateAsyncOptions,
  type GlobalDateOptions,
  GlobalDateSettings,
} from './global-date-settings.js';

function isEnabled(modules: ModulesContainer, root: unknown): boolean {
  checkSingleRoot(modules, GlobalDateSettings, 'GlobalDateModule');
  const settings = root instanceof GlobalDateSettings ? root : undefined;
  // A test's bare import turns it on beside an app that has it off.
  const isImportedBare = [...modules.values()].some(
    ({ metatype, providers }) =>
      metatype === GlobalDateModule && !providers.has(GlobalDateSettings),
  );
  if (!settings?.enabled && !isImportedBare) return false;
  if (!settings?.allowInProduction) checkNotProduction('GlobalDateModule');
  return true;
}

/** Decides for one app. It is static, so every import of `GlobalDateModule` shares it. */
@Global()
@Module({})
class GlobalDateHostModule {
  private readonly date: DateOnClock | undefined;

  constructor(
    clock: Clock,
    modules: ModulesContainer,
    @Optional() @Inject(GlobalDateSettings) root: unknown,
  ) {
    if (!isEnabled(modules, root)) return;
    this.date = DateOnClock.of(modules, clock, 'GlobalDateModule');
    if (!hasProvider(modules, JOBS_ON_CLOCK)) warnIfCronReadsDate(modules);
  }

  onApplicationShutdown(): void {
    this.date?.restore();
  }
}

/**
 * For tests and staging: from start-up until `close()`, `Date.now()`, `new Date()` and `Date()` read
 * `CLOCK`, so that libraries follow it too. Timers stay real. Imported bare, it is on.
 *
 * Nest makes providers side by side, so a constructor may still see the real `Date`. A request that
 * is signed with the time, as for a cloud API, may be refused.
 */
@Module({ imports: [GlobalDateHostModule] })
export class GlobalDateModule {
  /** Call it once, in the root module. */
  static forRoot(options: GlobalDateOptions = {}): DynamicModule {
    return GlobalDateModule.forRootAsync({ useFactory: () => options });
  }

  /** As {@link forRoot}, with options from other providers. */
  static forRootAsync(options: GlobalDateAsyncOptions): DynamicModule {
    return rootModule(GlobalDateModule, options, {
      settings: GlobalDateSettings,
      askFactory: (factory) => factory.createGlobalDateOptions(),
    });
  }
}
