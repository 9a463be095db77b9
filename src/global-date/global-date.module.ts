import {
  type DynamicModule,
  Global,
  Inject,
  Module,
  type OnApplicationShutdown,
  Optional,
} from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { Clock } from '../clock/clock.js';
import { TIMING } from '../clock/timing.js';
import { rootModule } from '../module/async-options.js';
import { isProduction } from '../module/production.js';
import { checkSingleRoot } from '../module/provider-graph.js';
import { onCreationFailure } from '../module/start-up-failure.js';
import { ClockConfigError } from '../values/errors.js';
import { holdDate } from './clock-date.js';
import { warnIfCronReadsDate } from './cron-warning.js';
import { reflectCurrentDate } from './declared-types.js';
import {
  type GlobalDateAsyncOptions,
  type GlobalDateOptions,
  GlobalDateSettings,
} from './global-date-settings.js';
import { onLifecycleFailure } from './lifecycle-failure.js';
import { prepareTypeOrmColumns } from './typeorm-columns.js';

function isEnabled(modules: ModulesContainer, root: unknown): boolean {
  checkSingleRoot(modules, GlobalDateSettings, 'GlobalDateModule');
  const settings = root instanceof GlobalDateSettings ? root : undefined;
  // A test's bare import turns it on beside an app that has it off.
  const isImportedBare = [...modules.values()].some(
    ({ metatype, providers }) =>
      metatype === GlobalDateModule && !providers.has(GlobalDateSettings),
  );
  if (!settings?.enabled && !isImportedBare) return false;
  if (isProduction() && !settings?.allowInProduction) {
    throw new ClockConfigError(
      'GlobalDateModule is on under NODE_ENV=production, where it would move every token check. ' +
        'Pass enabled: false, or on a staging app allowInProduction: true.',
    );
  }
  return true;
}

/** Replaces `Date` for one app. It is static, so every import of `GlobalDateModule` shares it. */
@Global()
@Module({})
class GlobalDateHostModule implements OnApplicationShutdown {
  private readonly restorers: (() => void)[] = [];

  constructor(
    clock: Clock,
    modules: ModulesContainer,
    @Optional() @Inject(GlobalDateSettings) root: unknown,
  ) {
    if (!isEnabled(modules, root)) return;
    if (!(clock instanceof Clock) || clock[TIMING].motion() === 'scripted') {
      throw new ClockConfigError(
        "GlobalDateModule cannot use a scripted or mocked clock: any library's Date.now() would " +
          'use up its readings. Use Clock.fixed or a TestClock.',
      );
    }
    prepareTypeOrmColumns();
    const restore = (): void => this.onApplicationShutdown();
    this.restorers.push(
      holdDate(clock),
      reflectCurrentDate(),
      onLifecycleFailure(modules, restore),
    );
    onCreationFailure(modules, restore);
    warnIfCronReadsDate(modules);
  }

  onApplicationShutdown(): void {
    for (const restore of this.restorers.splice(0)) restore();
  }
}

/**
 * For tests and staging: from start-up until `close()`, `Date.now()`, `new Date()` and `Date()` read
 * `CLOCK`, so that libraries follow it too. Timers stay real. Imported bare, it is on.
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
