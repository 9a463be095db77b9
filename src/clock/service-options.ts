import { checkOptionNames } from '../values/options.js';

/** Provides the module's options to the two services. */
export class ServiceOptions {
  constructor(readonly values: object) {}
}

/** Each service accepts the other's options, so that one object can configure both. */
export const SERVICE_OPTION_NAMES = [
  'locale',
  'calendar',
  'cutOff',
  'openingHours',
  'leapDayBirthday',
  'cardSoonWithinDays',
  'cardMaxYearsAhead',
] as const;

/**
 * The options that a service was given. If Nest made the service, only `ClockModule`'s options are
 * used, because a test's `useMocker` mocks even an optional provider.
 */
export function serviceOptionsOf(given: object, isInjected: boolean, owner: string): object {
  if (given instanceof ServiceOptions) return given.values;
  if (isInjected) return {};
  checkOptionNames(given, SERVICE_OPTION_NAMES, owner);
  return given;
}
