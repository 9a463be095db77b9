import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { ClockConfigError } from '../../values/errors.js';
import { loadDateHolidaysMain } from '../../values/peers.js';

export interface Holiday {
  /** `2024-12-24 14:00:00`. For one that starts the evening before, the first whole day. */
  readonly date: string;
  readonly start: Date;
  readonly end: Date;
  readonly type: string;
}

export interface HolidayRule {
  /** Such as `12-25`, `easter 1` or `2025-05-12`. */
  readonly rule: string;
  /** By language, if it has several. */
  readonly name?: string | Readonly<Record<string, string>>;
  readonly type: string;
}

type Names = Record<string, string> | undefined;

/** The parts of `date-holidays` that we use. */
interface HolidayData {
  getCountries(): Names;
  getStates(country: string): Names;
  getRegions(country: string, state: string): Names;
  getRules(): HolidayRule[];
  getHolidays(year: number): Holiday[];
}

type HolidayDataClass = new (place?: object, options?: { timezone: string }) => HolidayData;

/** Loads the optional peer on first use. `isCommonJs` is true where its ES build cannot load. */
export function loadDateHolidays(): { Holidays: HolidayDataClass; isCommonJs: boolean } {
  // Its CommonJS build fails for countries with lunar holidays, so the ES build comes first.
  const esBuild = loadEsBuild();
  if (esBuild) return { Holidays: esBuild, isCommonJs: false };
  const main = loadDateHolidaysMain() as
    HolidayDataClass | { default: HolidayDataClass } | undefined;
  if (main) return { Holidays: 'default' in main ? main.default : main, isCommonJs: true };
  throw new ClockConfigError(
    'countryCalendar needs the package date-holidays. Install it: npm install date-holidays. ' +
      'In a bundle that leaves it out, mark nestjs-clock as external too.',
  );
}

function loadEsBuild(): HolidayDataClass | undefined {
  try {
    const require = createRequire(import.meta.url);
    const manifest = require.resolve('date-holidays/package.json');
    const { module } = require(manifest) as { module: string };
    return (require(join(dirname(manifest), module)) as { default: HolidayDataClass }).default;
  } catch {
    return undefined;
  }
}

export function brokenCommonJsBuild(country: string, cause: unknown): ClockConfigError {
  return new ClockConfigError(
    `The holidays of ${country} need date-chinese, whose CommonJS build is broken in 2.2.0, and ` +
      "this loader (such as Jest's, or a bundle's) cannot require its ES build. Add " +
      '"overrides": { "date-chinese": "2.1.4" } to package.json, and install again.',
    { cause },
  );
}
