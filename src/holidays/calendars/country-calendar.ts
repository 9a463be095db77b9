import { BusinessCalendar } from '../../calendar/business-calendar.js';
import type { DayName } from '../../calendar/calendar-options.js';
import { dayNamesOf } from '../../calendar/calendar-rules.js';
import { BoundedCache } from '../../values/bounded-cache.js';
import { readEpochDay } from '../../values/date.js';
import { plainDateOf, yearOf } from '../../values/epoch-day.js';
import { ClockConfigError } from '../../values/errors.js';
import { badOption, checkOptionNames } from '../../values/options.js';
import { warnOnce } from '../../values/warn.js';
import { CORRECTED_WEEKENDS, doubtsAbout, lastListedYears } from './country-doubts.js';
import { type Holiday, brokenCommonJsBuild, loadDateHolidays } from './date-holidays.js';

const TYPES = ['public', 'bank', 'school', 'optional', 'observance'] as const;

/** A kind of holiday in `date-holidays`. */
export type HolidayType = (typeof TYPES)[number];

/** Options of {@link countryCalendar}. */
export interface CountryCalendarOptions {
  /** A code such as `BY` for Bavaria. */
  readonly state?: string | undefined;
  /** A code within the state. */
  readonly region?: string | undefined;
  /** The kinds of holiday that close a day. Only `public` by default. */
  readonly types?: readonly HolidayType[] | undefined;
  /** By default the country's own, as it is today. */
  readonly weekend?: readonly DayName[] | undefined;
  /** `false` silences the warnings about doubtful data. */
  readonly warn?: boolean | undefined;
}

/** Outside these years the data drops its Islamic holidays, and says nothing. */
const YEARS = [1970, 2076] as const;
const MILLIS_PER_HOUR = 3_600_000;
/** Closed days by place, types and year. A lunar year is slow to compute, so calendars share them. */
const knownYears = new BoundedCache<number[]>(4096);

/**
 * A country's holidays, 1970 to 2076, from the optional peer `date-holidays`.
 * @param country An ISO 3166 code such as `DE`, in any letter case.
 */
export function countryCalendar(
  country: string,
  options: CountryCalendarOptions = {},
): BusinessCalendar {
  checkOptionNames(options, ['state', 'region', 'types', 'weekend', 'warn'], 'countryCalendar');
  const { warn = true } = options;
  if (typeof warn !== 'boolean') throw badOption('warn', warn, 'true or false');
  const types = readTypes(options.types);
  const { Holidays, isCommonJs } = loadDateHolidays();
  const places = new Holidays();
  const code = readCode('country', country, places.getCountries());
  const state =
    options.state === undefined
      ? undefined
      : readCode('state', options.state, places.getStates(code));
  if (options.region !== undefined && state === undefined) {
    throw new ClockConfigError('The option region names part of a state. Pass state too.');
  }
  const region =
    options.region === undefined || state === undefined
      ? undefined
      : readCode('region', options.region, places.getRegions(code, state));
  // In UTC every day has 24 hours.
  const data = new Holidays({ country: code, state, region }, { timezone: 'UTC' });

  const closedDaysFrom = (year: number): number[] => {
    try {
      return data
        .getHolidays(year)
        .filter(({ type }) => types.includes(type))
        .flatMap(wholeDaysOf);
    } catch (error) {
      throw isCommonJs && String(error).startsWith('TypeError')
        ? brokenCommonJsBuild(code, error)
        : error;
    }
  };
  const lastYears = lastListedYears(data.getRules().filter(({ type }) => types.includes(type)));
  const warnOf = (doubts: string[], topic = doubts.join()): void => {
    if (!warn || doubts.length === 0) return;
    const message =
      `The calendar of ${code} may be wrong. ${doubts.join(' ')} ` +
      'For the official list, use parseHolidays. To silence this, pass { warn: false }.';
    warnOnce('CLOCK_COUNTRY_DATA', message, `${code} ${topic}`);
  };
  const key = [code, state, region, ...TYPES.filter((type) => types.includes(type))].join();
  const calendar = BusinessCalendar.of({
    weekend: options.weekend ?? CORRECTED_WEEKENDS[code] ?? weekendOf(code),
    years: YEARS,
    holidays: (year) => {
      const ended = [...lastYears].filter(([, last]) => last < year);
      warnOf(
        ended.map(([name, last]) => `Its data has no ${name} after ${last}.`),
        'ended',
      );
      // A holiday of several days may have begun in the year before.
      return [year - 1, year]
        .flatMap((source) => knownYears.get(`${key} ${source}`, () => closedDaysFrom(source)))
        .filter((day) => yearOf(day) === year)
        .map(plainDateOf);
    },
  });
  warnOf(doubtsAbout(code, state !== undefined, options.weekend !== undefined));
  return calendar;
}

/** An eve or a half day stays open. */
function wholeDaysOf({ date, start, end }: Holiday): number[] {
  // The data is computed in the host's zone, whose clock changes can move either end by an hour.
  const startHour = Number(date.slice(11, 13));
  const endHour = startHour + (end.getTime() - start.getTime()) / MILLIS_PER_HOUR;
  const day = readEpochDay(date.slice(0, 10));
  const first = startHour <= 1 ? 0 : 1;
  const length = Math.floor((endHour + 1) / 24) - first;
  return Array.from({ length }, (_, index) => day + first + index);
}

/** The data would give an unknown country no holidays, and ignore an unknown state. */
function readCode(name: string, input: unknown, known: Record<string, string> = {}): string {
  const codes = Object.keys(known);
  const wanted = typeof input === 'string' ? input.trim().toUpperCase() : undefined;
  const code = codes.find((candidate) => candidate.toUpperCase() === wanted);
  if (code !== undefined) return code;
  const choices =
    name === 'country' ? 'such as DE' : `which here are: ${codes.join(', ') || 'none'}`;
  throw badOption(name, input, `one of the codes that date-holidays has (${choices})`);
}

function readTypes(types: unknown = ['public']): readonly unknown[] {
  if (
    Array.isArray(types) &&
    types.length > 0 &&
    types.every((type) => TYPES.some((known) => known === type))
  ) {
    return [...(types as unknown[])];
  }
  throw badOption('types', types, `a list of one or more of ${TYPES.join(', ')}`);
}

function weekendOf(country: string): DayName[] | undefined {
  // A getter in Node 20, and a method in later versions.
  const locale = new Intl.Locale('und', { region: country }) as {
    weekInfo?: { weekend: number[] };
    getWeekInfo?: () => { weekend: number[] };
  };
  const week = locale.getWeekInfo?.() ?? locale.weekInfo;
  return week && dayNamesOf(week.weekend);
}
