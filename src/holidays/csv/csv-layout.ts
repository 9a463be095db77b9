// Finds a table's separator and its date and name columns, from its first rows.
import { DAY_NAMES } from '../../values/named-date.js';
import { quote } from '../../values/text.js';
import { looksLikeDate } from './csv-dates.js';
import { isEndHeader, isRegionHeader, wordsOf } from './csv-headers.js';
import { badFile } from '../holiday-file.js';

export interface Row {
  readonly cells: readonly string[];
  readonly line: number;
}

export interface Layout {
  readonly separator: string;
  /** The line of the first row of dates. */
  readonly firstLine: number;
  /** Each column's key in `fields`: its header, or its number if that is empty or repeated. */
  readonly keys: readonly string[];
  readonly dateColumn: number;
  /** Each of these is -1 if there is none. */
  readonly nameColumn: number;
  readonly endColumn: number;
  readonly endTimeColumn: number;
}

const SEPARATORS = [',', ';', '\t', '|'];
/** The best first. */
const NAME_HEADERS = [
  /name|名|명/,
  /holiday|summary|subject|title|description|event/,
  /\b(nom|nombre|nome|naam|navn|namn|nimi|nazwa|libell[eé]|bezeichnung|feiertag|feriado|festivo|f[eê]te|f[eé]ri[eé])(?!\p{L})|название/u,
];
/** Such as `* Half day`, `1) By law` or `Source: the bank`. */
const FOOTNOTE_MARK =
  /^([*†‡※¹²³©]+|[([]?\d\d?[)\]]|\d\d?\.(?=(\s+\S+){5}))\s*\p{L}|^©|^(\p{L}+ )?(sources?|fonte|fuente|quelle|notes?|notas?|obs|hinweis|stand|updated|注|备注|備註|出典)\.?\s*[:：]/iu;
const WORDS_IN_A_SENTENCE = 5;

/** @param rowsWith Gives the first rows that are not empty, when split at a separator. */
export function findLayout(rowsWith: (separator: string) => Row[]): Layout {
  const tables = SEPARATORS.map((separator) => {
    const rows = rowsWith(separator);
    return { separator, rows, dated: rows.filter(({ cells }) => cells.some(looksLikeDate)) };
  });
  const { separator, rows, dated } = tables.reduce((best, next) =>
    next.dated.length > best.dated.length ? next : best,
  );
  const header = rows[rows.findIndex((row) => row === dated[0]) - 1]?.cells ?? [];
  const dateColumn = findDateColumn(dated, header);
  const start = rows.findIndex(({ cells }) => looksLikeDate(cells[dateColumn] ?? ''));
  const first = rows[start];
  if (!first) throw noDates(rows);
  const above = rows.slice(0, start);
  checkAbove(above, dateColumn);
  const headers = above.at(-1)?.cells ?? [];
  const endColumns = headers.flatMap((title, at) =>
    at !== dateColumn && isEndHeader(title) ? [at] : [],
  );
  const isTimeColumn = (at: number): boolean =>
    dated.some(({ cells }) => /^\d\d?:\d\d/.test(cells[at] ?? ''));
  const isDateColumn = (at: number): boolean =>
    dated.some(({ cells }) => looksLikeDate(cells[at] ?? ''));
  const endColumn = endColumns.find(isDateColumn) ?? -1;
  return {
    separator,
    firstLine: first.line,
    keys: keysOf(headers, first),
    dateColumn,
    nameColumn: findNameColumn(headers, dated, [dateColumn, endColumn]),
    endColumn,
    endTimeColumn: endColumns.find(isTimeColumn) ?? -1,
  };
}

function keysOf(headers: readonly string[], firstRow: Row): string[] {
  const isTitle = !hasSeveralCells(headers) && hasSeveralCells(firstRow.cells);
  const seen = new Set(['']);
  return (isTitle ? [] : headers).map((header, at) => {
    const key = seen.has(header) ? String(at + 1) : header;
    seen.add(header);
    return key;
  });
}

function hasSeveralCells(cells: readonly string[]): boolean {
  return cells.filter(Boolean).length > 1;
}

/** A note starts with a mark or is a sentence. Any other row may be a holiday with a wrong date. */
export function isFootnote({ cells }: Row, dateColumn: number): boolean {
  const at = cells.findIndex(Boolean);
  const text = cells[at] ?? '';
  if (at !== dateColumn && cells[dateColumn]) return at === 0 && FOOTNOTE_MARK.test(text);
  const isSentence =
    !/\d/.test(text) &&
    text.split(' ').length >= WORDS_IN_A_SENTENCE &&
    (at === dateColumn || cells.length === 1 || /\p{Ll}{3}\.$/u.test(text));
  return FOOTNOTE_MARK.test(text) || (isSentence && !hasSeveralCells(cells));
}

function noDates(rows: Row[]): Error {
  const serial = rows.find(({ cells }) => cells.some((cell) => /^[3-6]\d{4}(\.0+)?$/.test(cell)));
  if (serial) {
    return badFile(
      "it has a spreadsheet's day numbers. Format that column as dates.",
      `line ${serial.line}`,
    );
  }
  const row = rows[1] ?? rows[0];
  return badFile(
    `${row ? 'no cell is a date such as 2025-12-25' : 'it is empty'}. Pass the content of an ` +
      'iCalendar file, or of a CSV file split by commas, semicolons, tabs or bars; not a path or URL.',
    row && `line ${row.line}`,
  );
}

/** The column with the most dates. One that is headed as an end comes last. */
function findDateColumn(dated: Row[], header: readonly string[]): number {
  const counts = new Map<number, number>();
  for (const { cells } of dated) {
    cells.forEach((cell, at) => looksLikeDate(cell) && counts.set(at, (counts.get(at) ?? 0) + 1));
  }
  const isEnd = (at: number): number => Number(isEndHeader(header[at] ?? ''));
  const [[column] = [0]] = [...counts].sort(
    ([a, inA], [b, inB]) => isEnd(a) - isEnd(b) || inB - inA,
  );
  return column;
}

/** Above the dates there may be titles and one header, but no entry whose date is unreadable. */
function checkAbove(rows: Row[], dateColumn: number): void {
  const isWide = ({ cells }: Row): boolean => hasSeveralCells(cells);
  const wide = rows.filter(isWide);
  const header = wide.findIndex(({ cells }) =>
    /date|datum|fecha|日/i.test(cells[dateColumn] ?? ''),
  );
  const unreadable =
    rows.find((row) =>
      (isWide(row) ? /^\d.*\d/ : /^\d+\D+\d+$/).test(row.cells[dateColumn] ?? ''),
    ) ?? (header < 0 ? wide[1] : rows[rows.indexOf(wide[header] as Row) + 1]);
  if (unreadable) throw notADate(unreadable, dateColumn);
}

export function notADate({ cells, line }: Row, dateColumn: number): Error {
  return badFile(
    `column ${dateColumn + 1} holds dates, but here it has ${quote(cells[dateColumn] ?? '')}. ` +
      'Write a date such as 2025-12-25, or remove the row.',
    `line ${line}`,
  );
}

function findNameColumn(header: readonly string[], dated: Row[], dateColumns: number[]): number {
  const isName = (cell = ''): boolean =>
    /\p{L}/u.test(cell) &&
    !DAY_NAMES.some((day) => cell.length > 2 && day.startsWith(cell.toLowerCase()));
  const width = Math.max(...dated.map(({ cells }) => cells.length));
  const columns = Array.from({ length: width }, (_, at) => {
    const names = new Set(dated.map(({ cells }) => cells[at]).filter(isName));
    return { at, size: dateColumns.includes(at) ? 0 : [...names].join('').length };
  })
    .filter(({ size }) => size > 0)
    .sort((a, b) => b.size - a.size);
  // `State name` is no holiday's name, but `State holiday` is.
  const others = columns.filter(
    ({ at }) => !isRegionHeader(header[at] ?? '') || /holiday/i.test(header[at] ?? ''),
  );
  const titled = NAME_HEADERS.flatMap((title) =>
    others.filter(({ at }) => title.test(wordsOf(header[at] ?? ''))),
  );
  return (titled[0] ?? others[0] ?? columns[0])?.at ?? -1;
}
