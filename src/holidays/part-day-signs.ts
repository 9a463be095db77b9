// Signs in a column that some rows are not one whole day, though each closes one.
import { isAtMidnight } from './csv-dates.js';
import { isEndHeader, wordsOf } from './csv-headers.js';
import type { Field, Sign } from './field-signs.js';
import { examplesOf, fieldCode, oneOfCode } from './warning-text.js';

/** Such as `13:00`, `1 p.m.` or `9:30 AM - 1:00 PM`. */
const TIME_BEFORE_LAST_MINUTE = /^(?!24:00|23:59|11:59.*pm)\d\d?(:\d\d|\s?[ap]\.?m\b)/i;
const NOT_THE_DAYS_TIME = /remind|alarm|erinnerung|rappel|creat|updat|modif|offset|utc|zone/;
const LENGTH =
  /^((number|no) of )?(hours|days|duration|length|stunden|tage|dauer)( (off|in \w+))?$/;
const MOST_EXAMPLES = 12;

function ignoring({ key }: Field, values: readonly string[]): string {
  return `${oneOfCode(fieldCode(key), values.slice(0, MOST_EXAMPLES))} ? 'ignore' : `;
}

/** A time that every row has says nothing of one row, unless it is their end. */
export function timeSign(field: Field): Sign | undefined {
  if (NOT_THE_DAYS_TIME.test(wordsOf(field.key))) return undefined;
  if (field.values.size < 2 && !isEndHeader(field.key)) return undefined;
  const times = [...field.values.keys()].filter(
    (value) => TIME_BEFORE_LAST_MINUTE.test(value) && !isAtMidnight(value),
  );
  if (times.length === 0) return undefined;
  return {
    cause: `Its ${field.title} has times of day, but whole days are closed: ${examplesOf(times)}.`,
    branch: ignoring(field, times),
  };
}

/** Such as 4 hours beside 8, or half a day beside 1. */
export function lengthSign(field: Field): Sign | undefined {
  if (!LENGTH.test(wordsOf(field.key))) return undefined;
  const amountOf = (value: string): number => Number(value.replace(',', '.'));
  const amounts = [...field.values.keys()].filter((value) => value && amountOf(value) >= 0);
  const longest = Math.max(...amounts.map(amountOf));
  const isInHours = /hours|stunden/.test(wordsOf(field.key));
  const short = amounts.filter((value) => amountOf(value) < (isInHours ? 0.75 * longest : 1));
  if (short.length === 0) return undefined;
  return {
    cause: `Its ${field.title} makes some entries shorter than a day: ${examplesOf(short)}.`,
    branch: ignoring(field, short),
  };
}

/** For a file with no ranges, whose rows would each close only their first day. */
export function dayCountSign({ key, title, values }: Field): Sign | undefined {
  const words = wordsOf(key);
  if (!LENGTH.test(words) || !/days|tage/.test(words)) return undefined;
  const counts = [...values.keys()].filter((value) => Number(value) >= 2);
  if (counts.length === 0) return undefined;
  return {
    cause: `Its ${title} has ${examplesOf(counts)}, but each row closes one day. Add a column End.`,
  };
}
