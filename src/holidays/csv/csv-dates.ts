// Dates as spreadsheets save them.
import { readEpochDay } from '../../values/date.js';
import { type Refuse, quote, tidy } from '../../values/text.js';
import { badFile } from '../holiday-file.js';

/** Which of the first two numbers is the day, in a date such as `03/04/2025`. */
export type DateOrder = 'day-first' | 'month-first';

const LONGEST_DATE = 60;
const MIDNIGHT =
  /(?:t|,?\s+)(?:0?0:00(?::00(?:\.0+)?)?\s*(?:z|utc|[+-]\d\d(?::?\d\d)?)?|12:00(?::00)?\s*am)$/i;
const LAST_MINUTE =
  /(?:t|,?\s+)(?:23:59(?::\d\d(?:\.\d+)?)?\s*(?:z|utc|[+-]\d\d(?::?\d\d)?)?|11:59(?::\d\d)?\s*pm)$/i;
const YEAR_LAST = /^(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)$/;
const DATE_LIKE =
  /^(\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|(19|2\d)\d{6}|([a-z]+\.?,?\s+)?(\d\d?\w{0,2}\.?[-/\s]+\p{L}{3,}\.?|\p{L}{3,}\.?[-/\s]+\d\d?\w{0,2}),?[-/\s]+\d{2,4})((t|,?\s+)\d\d?:.*)?$/iu;

/** The cell without what a spreadsheet or a language adds to a date. */
function bare(cell: string): string {
  return tidy(cell, badFile)
    .replace(/^'|^="|"$/g, '')
    .replace(/[\u2010-\u2015\u2212]/g, '-')
    .replace(MIDNIGHT, '')
    .replace(/^(\d{4})\s*[年년]\s*(\d\d?)\s*[月월]\s*(\d\d?)\s*[日일]$/, '$1-$2-$3')
    .replace(/^(\d+)\.\s*(\d+)\.\s*(\d+)\.?$/, '$1.$2.$3');
}

/** Whether the cell is meant as a date, though it may be a wrong one. */
export function looksLikeDate(cell: string): boolean {
  return cell.length <= LONGEST_DATE && DATE_LIKE.test(bare(cell));
}

/** A cell of the date column, and the first line that has it. */
export interface DateCell {
  readonly text: string;
  readonly line: number;
}

function refuseAt({ text, line }: DateCell): Refuse {
  return (reason) => badFile(`${quote(text)} is no usable date: ${reason}`, `line ${line}`);
}

/** The one order that all the cells allow, if any of them needs one. */
export function orderOf(cells: readonly DateCell[]): DateOrder | undefined {
  const numeric = cells.flatMap((cell) => {
    const [, first, second] = YEAR_LAST.exec(bare(cell.text)) ?? [];
    return first === undefined ? [] : [{ cell, first: Number(first), second: Number(second) }];
  });
  const dayFirst = numeric.find(({ first }) => first > 12);
  const monthFirst = numeric.find(({ second }) => second > 12);
  if (dayFirst && monthFirst && dayFirst !== monthFirst) {
    throw refuseAt(monthFirst.cell)(`it is month first, and line ${dayFirst.cell.line} day first.`);
  }
  if (dayFirst ?? monthFirst) return dayFirst ? 'day-first' : 'month-first';
  const ambiguous = numeric.find(({ first, second }) => first !== second);
  if (!ambiguous) return undefined;
  throw refuseAt(ambiguous.cell)(
    "the column is ambiguous. Pass dateOrder: 'day-first' or 'month-first'.",
  );
}

/** Whether a date, or a time in a column of its own, says 00:00. */
export function isAtMidnight(cell: string): boolean {
  return cell.length <= LONGEST_DATE && MIDNIGHT.test(` ${cell}`);
}

/** An end at 23:59 is the same as that date alone. */
export function withoutLastMinute(cell: string): string {
  return cell.length <= LONGEST_DATE ? cell.replace(LAST_MINUTE, '') : cell;
}

export function dayIn(cell: DateCell, order: DateOrder | undefined): number {
  const refuse = refuseAt(cell);
  const text = bare(cell.text);
  if (/\d:\d\d/.test(text)) throw refuse('it has a time of day. Save the dates alone.');
  const [, first = '', second = '', year] = YEAR_LAST.exec(text) ?? [];
  if (year === undefined) return readEpochDay(text, refuse);
  if (year.length === 2) throw refuse('its year has two digits. Save the dates with all four.');
  return readEpochDay(
    [year, ...(order === 'month-first' ? [first, second] : [second, first])].join('-'),
    refuse,
  );
}
