// Looks over a file that is read with no classify, and warns if its days may not all be holidays.
import { createHash } from 'node:crypto';
import { BoundedCache } from '../values/bounded-cache.js';
import { MILLIS_PER_DAY, weekdayOf } from '../values/epoch-day.js';
import { warn } from '../values/warn.js';
import { tooManyDays, yearSigns } from './closed-day-signs.js';
import { isNationwideHeader } from './csv-headers.js';
import type { Decoded } from './decode.js';
import {
  type Field,
  NAMES_IN_A_CATEGORY,
  type Sign,
  type ValueUse,
  flagSign,
  kindSign,
  observanceSign,
  regionSign,
} from './field-signs.js';
import { type Entry, MOST_SURVEYED_FIELDS } from './holiday-file.js';
import { dayCountSign, lengthSign, timeSign } from './part-day-signs.js';
import { examplesOf, labelOf, literal, oneOfCode } from './warning-text.js';

const MAKE_UP_DAY =
  /make.?up (work|day)|(?<!\b(?:non|not a|no).?)\bwork(ing)?.?day|(?<![不止])上班|[补補]班|[(（]班[)）]/i;
const OBSERVANCE_NAME =
  /valentine|halloween|groundhog|april fool|daylight saving|half.day|early clos|not an? (\w+ )?holiday|(^|[([])(observance(?! of)|optional|restricted|regional)/i;
/** For one field. It bounds the survey's memory. */
const MOST_VALUES = 400;

const warnedFiles = new BoundedCache<boolean>(1024);

export class FileSurvey {
  private readonly fields = new Map<string, Map<string, ValueUse>>();
  private readonly daysByName = new Map<string, number>();
  private readonly partDayNames = new Set<string>();
  private readonly doubts = new Set<string>();
  private hasLongEntries = false;
  private ranges = 0;
  private twoDayRanges = 0;
  private entries = 0;

  constructor(private readonly fieldWord: 'column' | 'property') {}

  add(entry: Entry): void {
    const { name, first, last } = entry;
    this.entries++;
    if (last >= first) addTo(this.daysByName, name, last - first + 1);
    if (entry.partDays && this.partDayNames.size < MOST_VALUES) this.partDayNames.add(name);
    if (last > first) this.hasLongEntries = true;
    if (entry.doubt) this.doubts.add(entry.doubt);
    if (entry.includesEndDate && last > first) this.ranges++;
    if (entry.includesEndDate && last === first + 1) this.twoDayRanges++;
    const month = new Date(first * MILLIS_PER_DAY).getUTCMonth();
    for (const [key, value] of entry.surveyedFields()) {
      const use = this.useOf(key, value);
      if (!use) continue;
      use.entries++;
      if (use.names.size < NAMES_IN_A_CATEGORY) use.names.add(name);
      addTo(use.weekdays, weekdayOf(first));
      addTo(use.months, month);
    }
  }

  /** One warning for all the signs, and only the first time that the file is read. */
  warnOfSigns({ text, hasTrueNames }: Decoded, closedDays: readonly number[]): void {
    const signs = [
      ...this.mixedDaySigns(closedDays),
      ...this.dateSigns(),
      ...yearSigns(closedDays),
    ];
    if (signs.length === 0) return;
    const branches = signs.map(({ branch = '' }) => branch).join('');
    const parameters = branches.includes('fields') ? '(name, { fields })' : '(name)';
    const message = [
      'parseHolidays may have read this file wrongly.',
      ...signs.map(({ cause }) => cause),
      ...(hasTrueNames ? [] : ['Its encoding is unknown, so decode it and pass the text.']),
      branches ? 'Say what each entry is, for example with' : 'To silence this, pass',
      `{ classify: ${parameters} => ${branches}'holiday' }`,
    ].join(' ');
    warnedFiles.get(createHash('sha256').update(text).digest('base64'), () => {
      warn('CLOCK_HOLIDAY_FILE', message);
      return true;
    });
  }

  private useOf(key: string, value: string): ValueUse | undefined {
    let values = this.fields.get(key);
    if (!values) {
      if (labelOf(key) !== key || this.fields.size >= MOST_SURVEYED_FIELDS) return undefined;
      this.fields.set(key, (values = new Map<string, ValueUse>()));
    }
    if (!values.has(value) && values.size < MOST_VALUES) {
      values.set(value, { entries: 0, names: new Set(), weekdays: new Map(), months: new Map() });
    }
    return values.get(value);
  }

  /** An event that lacks a property counts as having it empty. */
  private allFields(): Field[] {
    return [...this.fields].map(([key, values]) => {
      const entries = [...values.values()].reduce((left, use) => left - use.entries, this.entries);
      if (entries > 0 && values.size < MOST_VALUES && !values.has('')) {
        values.set('', { entries, names: new Set(), weekdays: new Map(), months: new Map() });
      }
      return { key, title: `${this.fieldWord} ${literal(key)}`, values };
    });
  }

  private mixedDaySigns(closedDays: readonly number[]): Sign[] {
    const fields = this.allFields();
    const firstSign = (signOf: (field: Field) => Sign | undefined): Sign | undefined =>
      fields.map(signOf).find(Boolean);
    const span = (closedDays.at(-1) ?? 0) - (closedDays[0] ?? 0) + 1;
    const listsEveryDay = span >= 28 && closedDays.length === span;
    const regions = firstSign(regionSign);
    // Such a flag would drop the days of the region that the example keeps.
    const repeatsRegions = ({ key }: Field): boolean => Boolean(regions) && isNationwideHeader(key);
    const kinds =
      firstSign(observanceSign) ??
      firstSign((field) => (repeatsRegions(field) ? undefined : flagSign(field, listsEveryDay))) ??
      firstSign(kindSign);
    const signs = [
      regions,
      this.fieldWord === 'column' ? (firstSign(timeSign) ?? firstSign(lengthSign)) : undefined,
      this.hasLongEntries ? undefined : firstSign(dayCountSign),
      listsEveryDay && kinds ? undefined : this.nameSign(MAKE_UP_DAY, 'working-day'),
      kinds ?? this.nameSign(OBSERVANCE_NAME, 'ignore'),
    ].filter((sign) => sign !== undefined);
    const tooMany = tooManyDays(closedDays);
    if (tooMany === undefined) return signs;
    if (signs.length > 0) return [{ cause: tooMany }, ...signs];
    const [[name] = ['']] = [...this.daysByName].sort(([, a], [, b]) => b - a);
    const branch = this.daysByName.size > 1 ? `${oneOfCode('name', [name])} ? 'ignore' : ` : '';
    return [{ cause: tooMany, branch }];
  }

  private nameSign(words: RegExp, kind: 'working-day' | 'ignore'): Sign | undefined {
    const names = [...this.daysByName.keys()].filter((name) => words.test(name));
    if (names.length === 0) return undefined;
    const what = kind === 'ignore' ? 'observances' : 'working days';
    const test = names.length > 3 ? `${String(words)}.test(name)` : oneOfCode('name', names);
    return {
      cause: `It closes days whose names look like ${what}: ${examplesOf(names)}.`,
      branch: `${test} ? '${kind}' : `,
    };
  }

  private dateSigns(): Sign[] {
    const causes = [...this.doubts];
    if (this.partDayNames.size > 0) {
      causes.push(
        `A day that an event covers only in part stays open: ${examplesOf([...this.partDayNames])}. ` +
          'To close it, make DTSTART and DTEND dates.',
      );
    }
    if (this.ranges === this.entries && this.twoDayRanges > Math.max(1, this.entries / 2)) {
      causes.push(
        'Most rows end on the day after they start, and both days are closed. ' +
          'If the end date is open, write it with the time 00:00.',
      );
    }
    return causes.map((cause) => ({ cause }));
  }
}

function addTo<Key>(counts: Map<Key, number>, key: Key, amount = 1): void {
  counts.set(key, (counts.get(key) ?? 0) + amount);
}
