import { BoundedCache } from '../values/bounded-cache.js';
import { ClockConfigError } from '../values/errors.js';
import { badOption, checkOptionNames, readOption } from '../values/options.js';
import type { Temporal } from '../values/temporal.js';
import { readZone } from '../values/zone.js';

/** `Intl.DateTimeFormat`'s options, and a locale in place of the module's. */
export interface FormatOptions extends Intl.DateTimeFormatOptions {
  /** A BCP 47 tag, such as `de-DE`. */
  readonly locale?: string | undefined;
}

const FIELD_OPTIONS = [
  'dateStyle',
  'timeStyle',
  'weekday',
  'era',
  'year',
  'month',
  'day',
  'dayPeriod',
  'hour',
  'minute',
  'second',
  'fractionalSecondDigits',
  'timeZoneName',
] as const;
const OPTION_NAMES = [
  ...FIELD_OPTIONS,
  ...['locale', 'timeZone', 'hour12', 'hourCycle', 'calendar', 'numberingSystem'],
  ...['localeMatcher', 'formatMatcher'],
];
/** Far more than all real options together. Intl takes seconds over a very long value. */
const MAX_OPTIONS_LENGTH = 2000;
const FULL = { dateStyle: 'full', timeStyle: 'full' } as const;

/** Room for one format in each zone that is in use today. */
const formatters = new BoundedCache<Intl.DateTimeFormat>(512);

/** Intl would answer an unknown locale in the host's. */
export function readLocale(locale: unknown = 'en-US'): string {
  try {
    if (typeof locale === 'string' && locale.length <= 256) {
      const [supported] = Intl.DateTimeFormat.supportedLocalesOf(locale.trim());
      if (supported !== undefined) return supported;
    }
  } catch {
    // A malformed tag gets the same error as an unknown one.
  }
  throw badOption('locale', locale, "a language tag that this runtime knows, such as 'de-DE'");
}

/** Full date and time, unless the options choose fields. */
export function formatMoment(
  moment: Temporal.ZonedDateTime,
  defaultLocale: string,
  options: FormatOptions,
): string {
  checkOptionNames(options, OPTION_NAMES, 'formatNow');
  const { locale = defaultLocale, timeZone = moment.timeZoneId, ...rest } = options;
  const zone = readOption('timeZone', () => readZone(timeZone));
  const fields = FIELD_OPTIONS.some((name) => rest[name] !== undefined)
    ? rest
    : { ...rest, ...FULL };
  if (!/^[+-]/.test(zone)) {
    return formatterFor(locale, { ...fields, timeZone: zone }).format(moment.epochMilliseconds);
  }

  // Intl in Node 20 has no offset zones: format the local time as UTC, and rename the zone.
  const formatter = formatterFor(locale, { ...fields, timeZone: 'UTC' });
  const local = moment.epochMilliseconds + moment.withTimeZone(zone).offsetNanoseconds / 1e6;
  const utcName = formatter.formatToParts(local).find((part) => part.type === 'timeZoneName');
  const text = formatter.format(local);
  return utcName ? text.replace(utcName.value, `GMT${zone}`) : text;
}

function formatterFor(locale: string, options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
  try {
    const key = JSON.stringify([locale, options]);
    return formatters.get(key, () => {
      const supported = readLocale(locale);
      if (key.length <= MAX_OPTIONS_LENGTH) return new Intl.DateTimeFormat(supported, options);
      throw new ClockConfigError(
        `The options of formatNow have over ${MAX_OPTIONS_LENGTH} characters. Check each value.`,
      );
    });
  } catch (error) {
    if (error instanceof ClockConfigError) throw error;
    throw new ClockConfigError(
      'Intl.DateTimeFormat refused the options of formatNow. Check each value, and do not mix ' +
        'dateStyle or timeStyle with single fields such as year.',
    );
  }
}
