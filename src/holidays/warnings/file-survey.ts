// Looks over a file that is read with no classify, and warns if its days may not all be holidays.
import { createHash } from 'node:crypto';
import { BoundedCache } from '../../values/bounded-cache.js';
import { MILLIS_PER_DAY, weekdayOf } from '../../values/epoch-day.js';
import { warn } from '../../values/warn.js';
import { partYearSign, tooManyDays } from './closed-day-signs.js';
import type { Decoded } from '../decode.js';
import {
  type Field,
  NAMES_IN_A_CATEGORY,
  type ValueUse,
  hasKinds,
  isFlag,
  marksObservances,
  mixesRegions,
} from './field-signs.js';
import { type Entry, MOST_SURVEYED_FIELDS } from '../holiday-file.js';
import { countsDays, hasShortLengths, hasTimes } from './part-day-signs.js';
import { countsOf, examplesOf, labelOf, literal } from './warning-text.js';

const MAKE_UP_DAY =
  /make.?up (work|day)|(?<!\b(?:non|not a|no).?)\bwork(ing)?.?day|(?<![不止])上班|[补補]班|[(（]班[)）]/i;
const OBSERVANCE_NAME =
  /valentine|halloween|groundhog|april fool|daylight saving|half.day|early clos|not an? (\w+ )?holiday|(^|[([])(observance(?! of)|optional|restricted|regional)/i;
/** For one field. It bounds the survey's memory. */
const MOST_VALUES = 400;
const RECIPE = 'node_modules/nestjs-clock/docs/reference/holidays.md#choose-the-entries';

const warnedFiles = new BoundedCache<boolean>(1024);

export class FileSurvey {
  private readonly fields = new Map<string, Map<string, ValueUse>>();
  private readonly closedNames = new Set<string>();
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
    if (last >= first) this.closedNames.add(name);
    if (entry.partDays && this.partDayNames.size < MOST_VALUES) this.partDayNames.add(name);
    if (last > first) this.hasLongEntries = true;
    if (entry.doubt) this.doubts.add(entry.doubt);
    if (entry.includesEndDate && last > first) this.ranges++;
    if (entry.includesEndDate && last === first + 1) this.twoDayRanges++;
    const month = new Date(first * MILLIS_PER_DAY).getUTCMonth();
    for (const [key, value] of entry.surveyedFields()) {
      const use = this.useOf(key, /^description$/i.test(key) ? headingOf(value) : value);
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
      tooManyDays(closedDays),
      ...this.fieldSigns(),
      this.nameSign(MAKE_UP_DAY, 'working days'),
      this.nameSign(OBSERVANCE_NAME, 'observances'),
      ...this.dateSigns(),
      partYearSign(closedDays),
    ].filter((sign) => sign !== undefined);
    if (signs.length === 0) return;
    const message = [
      'parseHolidays may have read this file wrongly.',
      ...signs,
      ...(hasTrueNames ? [] : ['Its encoding is unknown, so decode it and pass the text.']),
      `To say what each entry is, see ${RECIPE}`,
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

  /** For each sign, the first field that shows it. No field is named twice. */
  private fieldSigns(): string[] {
    const fields = this.allFields();
    const sentences = new Map<Field, string>();
    const look = (showsSign: (field: Field) => boolean, finding: string): void => {
      const field = fields.find(showsSign);
      if (!field || sentences.has(field)) return;
      sentences.set(field, `Its ${field.title} ${finding}: ${countsOf(field.values)}.`);
    };
    look(mixesRegions, 'mixes regions');
    look(marksObservances, 'marks days that may not be holidays for everyone');
    look(isFlag, 'looks like a flag');
    look(hasKinds, 'seems to tell kinds of day apart');
    if (this.fieldWord === 'column') {
      look(hasTimes, 'has times of day, but whole days are closed');
      look(hasShortLengths, 'makes some entries shorter than a day');
    }
    if (!this.hasLongEntries) {
      look(countsDays, 'counts days, but without a column End each row closes one');
    }
    return [...sentences.values()];
  }

  private nameSign(words: RegExp, what: string): string | undefined {
    const names = [...this.closedNames].filter((name) => words.test(name));
    if (names.length === 0) return undefined;
    return `It closes days whose names look like ${what}: ${examplesOf(names)}.`;
  }

  private dateSigns(): string[] {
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
    return causes;
  }
}

/** A description may give its kind first, as in `Local holiday - Marks the end of the harvest`. */
function headingOf(description: string): string {
  const [heading = ''] = description.split(/\n| -(?: |$)/, 1);
  return heading;
}

function addTo(counts: Map<number, number>, key: number): void {
  counts.set(key, (counts.get(key) ?? 0) + 1);
}
