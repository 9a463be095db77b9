import { InvalidTimeError } from './errors.js';
import { kindOf } from './kind.js';

const MAX_INPUT_LENGTH = 256;
const MAX_QUOTED_LENGTH = 24;
const SHORTEST_CARD_NUMBER = 12;
const FULL_WIDTH_TO_ASCII = 0xfee0;
const TIMESTAMP = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d{3})?)?(Z|[+-]\d\d:\d\d)?$/;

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
  if (TIMESTAMP.test(text)) return `"${text}"`;
  if (couldBeCardNumber(text)) return 'a text with many digits (not shown)';
  const piece = text
    .slice(0, MAX_QUOTED_LENGTH)
    .replace(
      /[^ -~]|["\\<>&]/g,
      (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
  return `"${piece}${text.length > MAX_QUOTED_LENGTH ? '...' : ''}"`;
}

function couldBeCardNumber(text: string): boolean {
  return (text.match(/\p{N}/gu)?.length ?? 0) >= SHORTEST_CARD_NUMBER;
}

/** The error for input that is not a `what`. `reason` gives the cause and the fix. */
export function unreadable(input: unknown, what: string, reason: string): InvalidTimeError {
  return new InvalidTimeError(`Cannot read ${quote(input)} as a ${what}: ${reason}`);
}

/** Drops surrounding space and BOM and narrows full-width forms. Long text is refused unread. */
export function tidy(text: string, refuse: (reason: string) => Error): string {
  if (text.length > MAX_INPUT_LENGTH) {
    throw refuse(`the limit is ${MAX_INPUT_LENGTH} characters. Pass the value alone.`);
  }
  return text
    .trim()
    .replace(/[\uff01-\uff5e]/g, (char) =>
      String.fromCharCode(char.charCodeAt(0) - FULL_WIDTH_TO_ASCII),
    );
}
