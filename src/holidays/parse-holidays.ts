import type { YearRange } from '../calendar/calendar-options.js';
import { plainDateOf, yearOf } from '../values/epoch-day.js';
import { badOption, checkOptionNames } from '../values/options.js';
import type { Temporal } from '../values/temporal.js';
import type { DateOrder } from './csv/csv-dates.js';
import { readCsv } from './csv/csv.js';
import { decode } from './decode.js';
import { FileSurvey } from './warnings/file-survey.js';
import { type Entry, type OnEntry, badFile } from './holiday-file.js';
import { isICalendar, readICalendar } from './icalendar/icalendar.js';

const KINDS = ['holiday', 'working-day', 'ignore'] as const;
type Kind = (typeof KINDS)[number];

/** What `classify` is told of a row or an event, beside its name. */
export interface HolidayEntry {
  /** The day in question. A `classify` that reads it is asked about each day of a longer entry. */
  readonly date: Temporal.PlainDate;
  /**
   * A CSV row by its headers as written, or an event's properties by lower-case name. A column
   * with no header goes by its number, from 1.
   */
  readonly fields: Readonly<Record<string, string>>;
}

/** Options of {@link parseHolidays}. */
export interface ParseHolidaysOptions {
  /**
   * Says what an entry is. Without it each is a holiday, and a file that seems to hold more than
   * holidays gives a warning.
   */
  readonly classify?:
    | ((name: string, entry: HolidayEntry) => 'holiday' | 'working-day' | 'ignore' | undefined)
    | undefined;
  /** For a CSV's dates such as `03/04/2025`. Without it, the whole column must allow only one. */
  readonly dateOrder?: DateOrder | undefined;
}

/** What `BusinessCalendar.of` and `with` take. */
export interface ParsedHolidays {
  /** In order, each once. */
  readonly holidays: Temporal.PlainDate[];
  /** Make-up days, in order, each once. */
  readonly workingDays: Temporal.PlainDate[];
  /** The file's first and last year. It is not enumerable, since `with` takes no years. */
  readonly years: YearRange;
}

/**
 * Reads an iCalendar or CSV file of up to 10 MB. It needs the optional peer `ical.js` or `csv-parse`.
 *
 * - CSV: commas, semicolons, tabs or bars separate cells, and years have four digits. Titles, `#`
 *   comments and footnotes are skipped. The name comes from the column whose header says so, or else
 *   the one with the most text.
 * - iCalendar: `RRULE`, `RDATE` and `EXDATE` are followed. A whole day is a date, or midnight to
 *   midnight or 23:59; one that is written in UTC needs `X-WR-TIMEZONE`. `EXRULE`, `BYWEEKNO`,
 *   `BYSETPOS` without a month, rules finer than days and very long rules are refused.
 * - Unicode, Windows-1252, Japanese, Chinese and Korean encodings are recognized. To use `classify`
 *   with another, decode the file yourself.
 *
 * @param content The file's text or bytes, and not its path.
 * @throws InvalidTimeError naming the line or the event that is at fault.
 */
export function parseHolidays(
  content: string | Uint8Array | ArrayBuffer,
  options: ParseHolidaysOptions = {},
): ParsedHolidays {
  checkOptions(options);
  const { classify, dateOrder } = options;
  const decoded = decode(content);
  const { text, hasTrueNames } = decoded;
  if (classify && !hasTrueNames) {
    throw badFile(
      'its encoding cannot be told, so classify would get wrong names. Decode it, and pass the text.',
    );
  }

  const days = {
    holiday: new Set<number>(),
    'working-day': new Set<number>(),
    ignore: new Set<number>(),
  };
  let [earliest, latest] = [Infinity, -Infinity];
  const survey = new FileSurvey(isICalendar(text) ? 'property' : 'column');
  const onEntry: OnEntry = (entry) => {
    const { first, last } = entry;
    if (classify) classifyDays(entry, classify, (day, kind) => days[kind].add(day));
    else {
      survey.add(entry);
      for (let day = first; day <= last; day++) days.holiday.add(day);
    }
    // Part of a day closes none, and still shows which year the file is for.
    earliest = Math.min(earliest, first);
    latest = Math.max(latest, last, first - 1);
  };
  if (isICalendar(text)) readICalendar(text, onEntry);
  else readCsv(text, dateOrder, onEntry);

  if (earliest === Infinity) throw badFile('it has no events. Check that it is the right file.');
  const years = [yearOf(Math.min(earliest, latest)), yearOf(Math.max(earliest, latest))] as const;
  if (years[0] < 1 || years[1] > 9999) throw badFile('it has a day outside the years 1 to 9999.');
  const inOrder = (set: Set<number>): number[] => [...set].sort((a, b) => a - b);
  const closedDays = inOrder(days.holiday);
  if (!classify) survey.warnOfSigns(decoded, closedDays);
  const parsed = {
    holidays: closedDays.map(plainDateOf),
    workingDays: inOrder(days['working-day']).map(plainDateOf),
    years,
  };
  return Object.defineProperty(parsed, 'years', { enumerable: false });
}

/** A holiday closes only whole days. Part of a day is enough to make it a working day. */
function classifyDays(
  entry: Entry,
  classify: NonNullable<ParseHolidaysOptions['classify']>,
  onDay: (day: number, kind: Kind) => void,
): void {
  const [first, last] = entry.partDays ?? [entry.first, entry.last];
  let kind: Kind | undefined;
  const asked = { forDate: false };
  const ask = (day: number): Kind =>
    readKind(
      classify(entry.name, {
        get date() {
          asked.forDate = true;
          return plainDateOf(day);
        },
        get fields() {
          return entry.fields();
        },
      }),
    );
  for (let day = first; day <= last; day++) {
    if (kind === undefined || asked.forDate) kind = ask(day);
    if (kind === 'working-day' || (day >= entry.first && day <= entry.last)) onDay(day, kind);
  }
}

function readKind(answer: unknown): Kind {
  const kind = KINDS.find((known) => known === (answer ?? 'holiday'));
  if (kind) return kind;
  throw badOption('classify', answer, "a function that gives 'holiday', 'working-day' or 'ignore'");
}

function checkOptions(options: ParseHolidaysOptions): void {
  checkOptionNames(options, ['classify', 'dateOrder'], 'parseHolidays');
  const { classify = String, dateOrder = 'day-first' } = options as Record<string, unknown>;
  if (typeof classify !== 'function') throw badOption('classify', classify, 'a function');
  if (dateOrder !== 'day-first' && dateOrder !== 'month-first') {
    throw badOption('dateOrder', dateOrder, "'day-first' or 'month-first'");
  }
}
