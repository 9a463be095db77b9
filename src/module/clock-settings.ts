import type { AsyncOptions } from '../nest/async-options.js';
import {
  type BusinessDateOptions,
  readBusinessDateOptions,
} from '../business-date/business-date-options.js';
import { type CardExpirationOptions, readCardOptions } from '../cards/card-options.js';
import { Clock, checkClock } from '../clock/clock.js';
import { SERVICE_OPTION_NAMES } from '../clock/service-options.js';
import { checkOptionNames, readOption } from '../values/options.js';

/** Options of `ClockModule.forRoot`. A bad or unknown one fails at start-up. */
export interface ClockModuleOptions extends BusinessDateOptions, CardExpirationOptions {
  /** An IANA name, a fixed offset or `'system'`. By default that of `clock`, or else UTC. */
  readonly zone?: string | undefined;
  /** The source of time. The system clock by default. */
  readonly clock?: Clock | undefined;
}

/** What `useClass` and `useExisting` name. */
export interface ClockOptionsFactory {
  /** Called once, at start-up. */
  createClockOptions(): ClockModuleOptions | Promise<ClockModuleOptions>;
}

/** Options of `ClockModule.forRootAsync`: `useFactory`, `useClass` or `useExisting`. */
export type ClockModuleAsyncOptions = AsyncOptions<ClockModuleOptions, ClockOptionsFactory>;

/** The module's options, checked. `forRoot` provides it under its own class. */
export class ClockSettings {
  readonly clock: Clock;
  readonly services: BusinessDateOptions & CardExpirationOptions;

  constructor(options: ClockModuleOptions) {
    checkOptionNames(options, ['zone', 'clock', ...SERVICE_OPTION_NAMES], 'ClockModule');
    const { zone, clock = Clock.system(), ...services } = options;
    checkClock(clock, 'The option clock');
    // Checked here too, so that a test which overrides a service still sees a bad option.
    readBusinessDateOptions(services);
    readCardOptions(services);
    this.clock = zone === undefined ? clock : readOption('zone', () => clock.withZone(zone));
    this.services = services;
  }
}
