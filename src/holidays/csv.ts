import type * as CsvParse from 'csv-parse/sync';
import { loadCsvParse } from '../values/peers.js';
import { type DateCell, type DateOrder, dayIn, looksLikeDate, orderOf } from './csv-dates.js';
import { type Row, findLayout, notADate } from './csv-layout.js';
import { MOST_DAYS, type OnEntry, badFile, missingPeer } from './holiday-file.js';

const SAMPLE_LINES = 500;
const LONGEST_LINE = 20_000;
/** csv-parse builds an error for each row whose width is not the first row's, which is slow. */
const MOST_UNEVEN_ROWS = MOST_DAYS;

/** Hands on one row at a time, so that a large file is never in memory as rows. */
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
  checkLineLengths(text);
  const sample = text.slice(0, 200_000).split('\n', SAMPLE_LINES).join('\n');
  const layout = findLayout((separator) => firstRows(sample, separator));
  const { separator, firstLine, dateColumn, nameColumn } = layout;

  const entries = new Map<string, DateCell & { readonly name: string }>();
  forEachRow(text, separator, (row) => {
    const { cells, line } = row;
    const date = cells[dateColumn] ?? '';
    if (line < firstLine || (cells[0]?.startsWith('#') && !looksLikeDate(date))) return;
    const name = cells[nameColumn] ?? '';
    const key = `${date}\n${name}`;
    if (!entries.has(key) && !looksLikeDate(date)) throw notADate(row, dateColumn);
    if (cells.some((cell) => cell !== date && looksLikeDate(cell))) {
      throw badFile(
        'it has two different dates. Keep one column of dates, with a row for each day.',
        `line ${line}`,
      );
    }
    if (!entries.has(key)) entries.set(key, { text: date, name, line });
    if (entries.size > MOST_DAYS) throw badFile(`it lists over ${MOST_DAYS} days.`, `line ${line}`);
  });

  const order = dateOrder ?? orderOf([...entries.values()]);
  for (const entry of entries.values()) {
    const day = dayIn(entry, order);
    onEntry(entry.name, day, day);
  }
}
