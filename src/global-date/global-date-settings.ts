import type { AsyncOptions } from '../nest/async-options.js';
import { badOption, checkOptionNames } from '../values/options.js';

/** Options of `GlobalDateModule.forRoot`. */
export interface GlobalDateOptions {
  /** `true` by default. With `false`, `Date` is left alone. */
  readonly enabled?: boolean | undefined;
  /** Lets it start under `NODE_ENV=production`. */
  readonly allowInProduction?: boolean | undefined;
}

/** What `useClass` and `useExisting` name. */
export interface GlobalDateOptionsFactory {
  /** Called once, at start-up. */
  createGlobalDateOptions(): GlobalDateOptions | Promise<GlobalDateOptions>;
}

/** Options of `GlobalDateModule.forRootAsync`: `useFactory`, `useClass` or `useExisting`. */
export type GlobalDateAsyncOptions = AsyncOptions<GlobalDateOptions, GlobalDateOptionsFactory>;

/** The module's options, checked. */
export class GlobalDateSettings {
  readonly enabled: boolean;
  readonly allowInProduction: boolean;

  constructor(options: GlobalDateOptions) {
    checkOptionNames(options, ['enabled', 'allowInProduction'], 'GlobalDateModule');
    const { enabled = true } = options;
    // The text 'false', straight from the environment, must not switch it on.
    if (typeof enabled !== 'boolean') throw badOption('enabled', enabled, 'true or false');
    this.enabled = enabled;
    this.allowInProduction = options.allowInProduction === true;
  }
}
