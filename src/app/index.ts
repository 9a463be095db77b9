export type {
  AppOnClockAsyncOptions,
  AppOnClockOptions,
  AppOnClockOptionsFactory,
} from './app-on-clock-settings.js';
export { AppOnClockModule } from './app-on-clock.module.js';
