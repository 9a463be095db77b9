import type { AsyncOptions } from '../nest/async-options.js';
import { type PostgresOption, readPostgresOption } from '../postgres/postgres-option.js';
import { type RedisOption, type RedisTarget, readRedisOption } from '../redis/redis-option.js';
import { type TimersOption, readTimersOption } from '../timers/timers-option.js';
import { ClockConfigError } from '../values/errors.js';
import { isRecord } from '../values/kind.js';
import { badOption, checkOptionNames } from '../values/options.js';

/** Options of `AppOnClockModule.forRoot`. */
export interface AppOnClockOptions {
  /** `true` by default. With `false`, it changes nothing and connects to nothing. */
  readonly enabled?: boolean | undefined;
  /** Lets it start under `NODE_ENV=production`. */
  readonly allowInProduction?: boolean | undefined;
  /** The Redis databases whose keys expire by the clock. `false` says that none should. */
  readonly redis?: RedisOption | false | undefined;
  /** The PostgreSQL databases whose `now()` reads the clock. `false` says that none should. */
  readonly postgres?: PostgresOption | false | undefined;
  /** Puts the app's own timers on a `TestClock`, and those of the listed packages. */
  readonly timers?: TimersOption | undefined;
}

/** What `useClass` and `useExisting` name. */
export interface AppOnClockOptionsFactory {
  /** Called once, at start-up. */
  createAppOnClockOptions(): AppOnClockOptions | Promise<AppOnClockOptions>;
}

/** Options of `AppOnClockModule.forRootAsync`: `useFactory`, `useClass` or `useExisting`. */
export type AppOnClockAsyncOptions = AsyncOptions<AppOnClockOptions, AppOnClockOptionsFactory>;

const OPTION_NAMES = ['enabled', 'allowInProduction', 'redis', 'postgres', 'timers'];

/** The module's options, checked. */
export class AppOnClockSettings {
  readonly enabled: boolean;
  readonly allowInProduction: boolean;
  /** Unset if the option was left out, and empty if it is `false`. */
  readonly redis: readonly RedisTarget[] | undefined;
  /** As {@link redis}. */
  readonly postgres: readonly string[] | undefined;
  /** The packages whose timers follow beside the app's own. Unset if all timers stay real. */
  readonly timers: readonly string[] | undefined;

  constructor(options: AppOnClockOptions) {
    // Not quoted, since a URL in its place would hold a password.
    if (!isRecord(options)) {
      throw new ClockConfigError('AppOnClockModule takes an object, such as { redis: url }.');
    }
    checkOptionNames(options, OPTION_NAMES, 'AppOnClockModule');
    const { enabled = true, redis, postgres, timers } = options;
    // The text 'false', straight from the environment, must not switch it on.
    if (typeof enabled !== 'boolean') throw badOption('enabled', enabled, 'true or false');
    this.enabled = enabled;
    this.allowInProduction = options.allowInProduction === true;
    // Production may well have no value for these.
    if (!enabled) return;
    if (redis !== undefined) this.redis = redis === false ? [] : readRedisOption(redis);
    if (postgres !== undefined) {
      this.postgres = postgres === false ? [] : readPostgresOption(postgres);
    }
    if (timers !== undefined) this.timers = readTimersOption(timers);
  }
}
