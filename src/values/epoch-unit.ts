// A number is epoch milliseconds. This file detects numbers that are probably in another unit.
import { unreadable } from './text.js';
import { warnOnce } from './warn.js';

const SECONDS_TO_2001 = 1e9;
const SECONDS_TO_2286 = 1e10;
const QUARTER_HOUR_MILLIS = 900_000;
const MICROSECONDS_TO_2001 = 1e15;
/** The last moment of `Date`, which some programs use for "never". */
const LAST_MILLI = 8.64e15;
/** `20991231` or `20991231235959`. With twelve digits it could well be a moment of 1976. */
const DIGITS_OF_A_DATE = /^(19|20|21)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(\d{6})?$/;

function looksLikeDate(number: number): boolean {
  // Today's milliseconds lie between the two forms, so they skip the pattern.
  return (number < 1e8 || number > 1e13) && number > 1e7 && DIGITS_OF_A_DATE.test(String(number));
}

/**
 * Small milliseconds are the months around 1 January 1970, in which people were born. A local
 * midnight is a whole number of quarter hours, and only one count of seconds in 900,000 is.
 */
function looksLikeSeconds(number: number): boolean {
  return Math.abs(number) < SECONDS_TO_2286 && number % QUARTER_HOUR_MILLIS !== 0;
}

function likelyMeaningOf(number: number): string | undefined {
  if (looksLikeDate(number)) return "a date's digits";
  if (looksLikeSeconds(number)) return 'epoch seconds';
  if (number >= MICROSECONDS_TO_2001 && number < LAST_MILLI) return 'epoch microseconds';
  return undefined;
}

/** For a request's value: refuses a number in the wrong unit, and gives back anything else. */
export function checkEpochUnit<Input>(input: Input): Input {
  const meaning = typeof input === 'number' ? likelyMeaningOf(input) : undefined;
  if (meaning === undefined) return input;
  throw unreadable(
    input,
    'moment',
    `a number must be epoch milliseconds, and this looks like ${meaning}. ` +
      'Send milliseconds, or text such as 2024-03-21T10:15:00Z.',
  );
}

/** For the program's own value, which may well be small, as in `Clock.fixed(1000)`. */
export function warnOfEpochUnit(number: number): void {
  if (number >= SECONDS_TO_2001 && looksLikeSeconds(number)) {
    warnOnce(
      'CLOCK_EPOCH_SECONDS',
      'A number that looks like epoch seconds was read as milliseconds, which is a moment in ' +
        "1970. For seconds, such as a JWT's exp, pass { epochSeconds }.",
    );
  } else if (looksLikeDate(number)) {
    warnOnce(
      'CLOCK_DATE_AS_NUMBER',
      "A number that looks like a date's digits was read as epoch milliseconds. Pass a date as " +
        "text, such as '2024-03-21'.",
    );
  }
}
