import { type AgeOptions, type LeapDayBirthday, readLeapDayBirthday } from './age.js';
import { readLocale } from './format.js';

/** Options of `BusinessDateService`. */
export interface BusinessDateOptions extends AgeOptions {
  /** The locale of `formatNow`. `en-US` by default, never the host's. */
  readonly locale?: string | undefined;
}

export interface BusinessDateRules {
  readonly locale: string;
  readonly leapDayBirthday: LeapDayBirthday;
}

export function readBusinessDateOptions(options: BusinessDateOptions): BusinessDateRules {
  return {
    locale: readLocale(options.locale),
    leapDayBirthday: readLeapDayBirthday(options.leapDayBirthday),
  };
}
