import type * as CsvParse from 'csv-parse/sync';
import { loadCsvParse } from '../../values/peers.js';
import {
  type DateCell,
  type DateOrder,
  dayIn,
  isAtMidnight,
  looksLikeDate,
  orderOf,
  withoutLastMinute,
} from './csv-dates.js';
import { type Layout, type Row, findLayout, isFootnote, notADate } from './csv-layout.js';
import {
  MOST_DAYS,
  MOST_SURVEYED_FIELDS,
  type OnEntry,
  badFile,
  missingPeer,
} from '../holiday-file.js';

/** A JSON list or object, or a list of quoted dates in code. */
const JSON_START = /^\s*(\[\s*([[{"]|\d{4}-?\d\d)|\{\s*")|^.*\[\s*["']\d{4}-\d\d-\d\d["']\s*,/;
/** Joins a row's cells, which takes far less memory than a list. No decoded text has it. */
const CELL_BREAK = '\0';
const SAMPLE_LINES = 500;
const LONGEST_LINE = 20_000;
/** csv-parse builds an error for each row whose width is not the first row's, which is slow. */
const MOST_UNEVEN_ROWS = MOST_DAYS;
const MIDNIGHT_DOUBT =
  'An end date with the time 00:00 stays open, but some rows end on the day that they start. ' +
  'To close the end dates, remove their times.';

/** Passes one row at a time, so that a large file is never in memory as rows. */
function forEachRow(text: string, separator: string, onRow: (row: Row) => void): void {
  const csv = loadCsvParse() as typeof CsvParse | undefined;
  if (!csv) throw missingPeer('csv-parse', 5);
  let lastLine = 0;
  let width: number | undefined;
  let unevenRows = 0;
  try {
    csv.parse(text, {
      delimiter: separator,
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: true,
      skip_empty_lines: true,
      ltrim: separator !== '\t',
      max_record_size: LONGEST_LINE,
      on_record: (record: string[], { lines }) => {
        const cells = record.map((cell) => cell.replace(/[\u200b-\u200f\ufeff]/g, '').trim());
        lastLine = lines;
        width ??= cells.length;
        if (cells.length !== width && ++unevenRows > MOST_UNEVEN_ROWS) {
          throw badFile(
            `over ${MOST_UNEVEN_ROWS} rows differ in width from the first. Remove titles and comments.`,
            `line ${lines}`,
          );
        }
        if (cells.some(Boolean)) onRow({ cells, line: lines });
        return null;
      },
    });
  } catch (error) {
    if (!String((error as { code?: unknown }).code).startsWith('CSV_')) throw error;
    // The parser's own message would repeat the text.
    throw badFile('a quotation mark is not closed, or is out of place.', `line ${lastLine + 1}`);
  }
}

/** With a wrong separator, or cut inside quotes, the text may not parse to its end. */
function firstRows(text: string, separator: string): Row[] {
  const rows: Row[] = [];
  try {
    forEachRow(text, separator, (row) => rows.push(row));
  } catch (error) {
    if ((error as { code?: unknown }).code !== 'INVALID_TIME') throw error;
  }
  return rows;
}

function checkLineLengths(text: string): void {
  for (let start = 0, line = 1; start < text.length; line++) {
    const end = text.indexOf('\n', start) + 1 || text.length;
    if (end - start > LONGEST_LINE) throw badFile('it is too long for a row.', `line ${line}`);
    start = end;
  }
}

export function readCsv(text: string, dateOrder: DateOrder | undefined, onEntry: OnEntry): void {
  const sample = text.slice(0, 200_000).split('\n', SAMPLE_LINES).join('\n');
  if (JSON_START.test(sample.slice(0, 1000)) && /[\]}];?$/.test(text.trimEnd().slice(-2))) {
    throw badFile('it looks like JSON. Parse it, and pass its dates to BusinessCalendar.of.');
  }
  checkLineLengths(text);
  const layout = findLayout((separator) => firstRows(sample, separator));
  const { keys, dateColumn, nameColumn, endColumn, endTimeColumn } = layout;
  const { rows, dates } = readRows(text, layout);
  const order = dateOrder ?? orderOf([...dates.values()]);
  const days = new Map([...dates].map(([date, cell]) => [date, dayIn(cell, order)]));

  let daysInRanges = 0;
  // A database writes 00:00 after any date. Then a one-day row ends at the midnight that it starts.
  const midnightEnds = { sameDay: false, laterDay: false };
  for (const [joined, line] of rows) {
    const cells = joined.split(CELL_BREAK);
    const first = days.get(cells[dateColumn] ?? '') ?? NaN;
    const endText = cells[endColumn] ?? '';
    const end = days.get(endText) ?? first;
    if (end < first) throw badFile('it ends before it starts. Check its dates.', `line ${line}`);
    const endsAtMidnight = isAtMidnight(endText) || isAtMidnight(cells[endTimeColumn] ?? '');
    const last = endsAtMidnight ? Math.max(first, end - 1) : end;
    if (endsAtMidnight && days.has(endText))
      midnightEnds[end === first ? 'sameDay' : 'laterDay'] = true;
    daysInRanges += last - first;
    if (daysInRanges >= MOST_DAYS) throw tooManyDays(line);
    // A short row gets empty cells for the columns that it lacks.
    const width = Math.max(cells.length, Math.min(keys.length, MOST_SURVEYED_FIELDS));
    const firstFields = (length: number): [string, string][] =>
      Array.from({ length }, (_, at) => [keys[at] ?? String(at + 1), cells[at] ?? '']);
    onEntry({
      name: cells[nameColumn] ?? '',
      first,
      last,
      includesEndDate: looksLikeDate(endText) && !endsAtMidnight,
      doubt: midnightEnds.sameDay && midnightEnds.laterDay ? MIDNIGHT_DOUBT : undefined,
      fields: () => Object.fromEntries(firstFields(width)),
      surveyedFields: () => firstFields(Math.min(width, MOST_SURVEYED_FIELDS)),
    });
  }
}

function tooManyDays(line: number): Error {
  return badFile(`it lists over ${MOST_DAYS} days.`, `line ${line}`);
}

/** Gives each different row with its line, and each different date. */
function readRows(
  text: string,
  { separator, firstLine, dateColumn, nameColumn, endColumn }: Layout,
): { rows: Map<string, number>; dates: Map<string, DateCell> } {
  const rows = new Map<string, number>();
  const dates = new Map<string, DateCell>();
  const holidays = new Set<string>();
  let firstFootnote: Row | undefined;
  forEachRow(text, separator, (row) => {
    const { cells, line } = row;
    const [date = '', end = ''] = [cells[dateColumn], cells[endColumn]];
    if (line < firstLine) return;
    if (!dates.has(date) && !looksLikeDate(date)) {
      if (cells[0]?.startsWith('#')) return;
      if (!isFootnote(row, dateColumn)) throw notADate(row, dateColumn);
      firstFootnote ??= row;
      return;
    }
    // Only the rows below the last date are footnotes.
    if (firstFootnote) throw notADate(firstFootnote, dateColumn);
    const joined = cells.join(CELL_BREAK);
    if (rows.has(joined)) return;
    if (cells.some((cell, at) => cell !== date && at !== endColumn && looksLikeDate(cell))) {
      throw badFile(
        'it has two different dates. Keep one column of dates, or head them Start and End.',
        `line ${line}`,
      );
    }
    rows.set(joined, line);
    if (!dates.has(date)) dates.set(date, { text: date, line });
    if (!/^[-–—]?$/.test(end) && !dates.has(end)) {
      if (!looksLikeDate(end)) throw notADate(row, endColumn);
      dates.set(end, { text: withoutLastMinute(end), line });
    }
    holidays.add(`${date}\n${cells[nameColumn] ?? ''}`);
    if (holidays.size > MOST_DAYS || dates.size > 2 * MOST_DAYS) throw tooManyDays(line);
  });
  return { rows, dates };
}
