// Signs in a column that some rows are not one whole day, though each closes one.
import { isAtMidnight } from '../csv/csv-dates.js';
import { isEndHeader, wordsOf } from '../csv/csv-headers.js';
import type { Field } from './field-signs.js';

/** Such as `13:00`, `1 p.m.` or `9:30 AM - 1:00 PM`. */
const TIME_BEFORE_LAST_MINUTE = /^(?!24:00|23:59|11:59.*pm)\d\d?(:\d\d|\s?[ap]\.?m\b)/i;
const NOT_THE_DAYS_TIME = /remind|alarm|erinnerung|rappel|creat|updat|modif|offset|utc|zone/;
const LENGTH =
  /^((number|no) of )?(hours|days|duration|length|stunden|tage|dauer)( (off|in \w+))?$/;

/** A time that every row has says nothing of one row, unless it is their end. */
export function hasTimes({ key, values }: Field): boolean {
  if (NOT_THE_DAYS_TIME.test(wordsOf(key))) return false;
  if (values.size < 2 && !isEndHeader(key)) return false;
  return [...values.keys()].some(
    (value) => TIME_BEFORE_LAST_MINUTE.test(value) && !isAtMidnight(value),
  );
}

/** Such as 4 hours beside 8, or half a day beside 1. */
export function hasShortLengths({ key, values }: Field): boolean {
  if (!LENGTH.test(wordsOf(key))) return false;
  const amounts = [...values.keys()]
    .filter(Boolean)
    .map((value) => Number(value.replace(',', '.')))
    .filter((amount) => amount >= 0);
  const isInHours = /hours|stunden/.test(wordsOf(key));
  const wholeDay = isInHours ? 0.75 * Math.max(...amounts) : 1;
  return amounts.some((amount) => amount < wholeDay);
}

/** For a file with no ranges, whose rows would each close only their first day. */
export function countsDays({ key, values }: Field): boolean {
  const words = wordsOf(key);
  if (!LENGTH.test(words) || !/days|tage/.test(words)) return false;
  return [...values.keys()].some((value) => Number(value) >= 2);
}
