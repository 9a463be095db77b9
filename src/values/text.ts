import { InvalidTimeError } from './errors.js';
import { kindOf } from './kind.js';

const MAX_INPUT_LENGTH = 256;
const MAX_QUOTED_LENGTH = 24;
const SHORTEST_CARD_NUMBER = 12;
const FULL_WIDTH_TO_ASCII = 0xfee0;
const ZERO = 48;
const FULL_WIDTH = /[\uff01-\uff5e]/g;
const MAX_TIMESTAMP_LENGTH = 80;
const ISO_TIMESTAMP = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d{3})?)?(Z|[+-]\d\d:\d\d)?$/;
/** With its fraction, and the offsets that may follow. */
const TIME_OF_DAY =
  /((?<!\d)\d\d?(:\d\d){1,2}|(?<=\dT)\d{6})([.,]\d{1,9})?(\s*(GMT|UTC)?[ +-]\d\d?:\d\d|\s*(GMT|UTC)?[+-]\d{1,4}){0,2}(?!\d)/i;

/** Makes the caller's own error from a sentence that gives the cause and the fix. */
export type Refuse = (reason: string) => Error;

/** Describes input for a message: short, escaped, and never what could be a card number. */
export function quote(value: unknown): string {
  if (typeof value === 'string') return quoteText(value);
  if (typeof value === 'number') {
    return couldBeCardNumber(String(value)) ? 'a long number' : String(value);
  }
  if (value === null || value === undefined || typeof value === 'boolean') return String(value);
  const kind = typeof value === 'object' ? kindOf(value) : typeof value;
  return `a value of type ${/^[a-z.]{1,30}$/i.test(kind) ? kind : 'Object'}`;
}

function quoteText(text: string): string {
  if (text.length > MAX_INPUT_LENGTH) return `a text of ${text.length} characters`;
  const isWhole = isTimestamp(text);
  if (!isWhole && couldBeCardNumber(text)) return 'a text with many digits (not shown)';
  const length = isWhole ? MAX_TIMESTAMP_LENGTH : MAX_QUOTED_LENGTH;
  const piece = text
    .slice(0, length)
    .replace(
      /[^ -~]|["\\<>&]/g,
      (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
  return `"${piece}${text.length > length ? '...' : ''}"`;
}

/** A time of day, and no more other digits than a date has. No card number starts as its year does. */
function isTimestamp(text: string): boolean {
  if (ISO_TIMESTAMP.test(text)) return true;
  const date = text.replace(TIME_OF_DAY, ' ');
  const digits = digitsIn(date.replace(/\sm=[+-]\d{1,5}\.\d{1,9}$/, ''));
  return date !== text && digits >= 4 && digits <= (/(?<!\d)(19|20|21)\d\d/.test(date) ? 8 : 6);
}

function digitsIn(text: string): number {
  return text.match(/\p{N}/gu)?.length ?? 0;
}

function couldBeCardNumber(text: string): boolean {
  return digitsIn(text) >= SHORTEST_CARD_NUMBER;
}

/** The error for input that is not a `what`. `reason` gives the cause and the fix. */
export function unreadable(input: unknown, what: string, reason: string): InvalidTimeError {
  return new InvalidTimeError(`Cannot read ${quote(input)} as a ${what}: ${reason}`);
}

/** Drops surrounding space and BOM and narrows full-width forms. Long text is refused unread. */
export function tidy(text: string, refuse: Refuse): string {
  if (text.length > MAX_INPUT_LENGTH) {
    throw refuse(`the limit is ${MAX_INPUT_LENGTH} characters. Pass the value alone.`);
  }
  const trimmed = text.trim();
  // Replacing costs several times as much as searching, even when nothing matches.
  if (trimmed.search(FULL_WIDTH) === -1) return trimmed;
  return trimmed.replace(FULL_WIDTH, (char) =>
    String.fromCharCode(char.charCodeAt(0) - FULL_WIDTH_TO_ASCII),
  );
}

/** The number that two characters make, or `NaN` if they are not both digits. */
export function twoDigitsAt(text: string, index: number): number {
  const tens = text.charCodeAt(index) - ZERO;
  const ones = text.charCodeAt(index + 1) - ZERO;
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : NaN;
}
