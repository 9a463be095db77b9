import { type DateInput, isoTextOf, readDate } from '../values/date.js';
import { InvalidCardExpiryError } from '../values/errors.js';
import { isRecord, kindOf } from '../values/kind.js';
import type { Temporal } from '../values/temporal.js';
import { tidy, twoDigitsAt } from '../values/text.js';

/** What payment providers put before `month` and `year`. */
const PREFIXES = [
  'exp_',
  'exp',
  'expiry_',
  'expiry',
  'expiration_',
  'expiration',
  'expire_',
  'expire',
] as const;

type Field = number | bigint | string;

/** The fields may be absent, as in those providers' own types. An absent one is refused. */
type FieldPair<Prefix extends string> = Prefix extends `${string}_`
  ? Readonly<Partial<Record<`${Prefix}${'month' | 'year'}`, Field | null | undefined>>>
  : Readonly<Partial<Record<`${Prefix}${'Month' | 'Year'}`, Field | null | undefined>>>;

/**
 * A month as cards print it (such as `10/27`) or as a provider's fields; a date that is the first
 * expired day; or `validThrough`, the last valid one.
 *
 * A month may be written `10/27`, `10-27`, `10.27`, `10 27`, `1027` or `2027-10`. It may have one
 * digit, and the year four. A two-digit year is between 49 years back and 50 ahead.
 */
export type CardExpiry =
  | string
  | Temporal.PlainDate
  | Temporal.PlainYearMonth
  | { readonly month: Field; readonly year: Field }
  | FieldPair<(typeof PREFIXES)[number]>
  | { readonly validThrough: DateInput };

/** A card, of which only `expirationDate` is read, or the expiry itself. */
export type CardInput = CardExpiry | { readonly expirationDate: CardExpiry };

/** A month, or with `day` the first expired day. A two-digit year is left as written. */
export interface Expiry {
  readonly year: number;
  readonly month: number;
  readonly day: number | undefined;
}

const MONTH_FORMS = [
  /^(?<month>\d\d?)(?:\s*[-/.]\s*|\s+)(?<year>\d\d|\d{4})$/,
  /^(?<month>\d\d?)(?<year>\d\d)$/,
  /^(?<year>(?:19|20|21)\d\d)(?<month>\d\d)$/,
  /^(?<month>\d\d)(?<year>\d{4})$/,
  /^(?<month>\d)(?<year>20\d\d)$/,
  /^(?<year>\d{4})\s*[-/.]\s*(?<month>\d\d?)$/,
];
const THREE_FIELDS = /^(\d{8}|\d+\D+\d+\D+\d+)(?!\d)|^(?=.*[a-z]{3})\D*\d+\D+\d/i;
const PAIRS = PREFIXES.map((prefix): [string, string] =>
  prefix.endsWith('_') ? [`${prefix}month`, `${prefix}year`] : [`${prefix}Month`, `${prefix}Year`],
);
const WRITE_AN_EXPIRY = 'Write it as the card does, MM/YY, or pass { month, year }.';
const SLASH = 47;

/** The input is never repeated: a form's fields get mixed up, and it may be a card's secret. */
export function badExpiry(reason: string): InvalidCardExpiryError {
  return new InvalidCardExpiryError(`Cannot use the card's expiry: ${reason}`);
}

/** Reads a {@link CardInput}. */
export function readExpiry(card: unknown): Expiry {
  const isCard = typeof card === 'object' && card !== null && 'expirationDate' in card;
  const expiry = isCard ? (card.expirationDate ?? card) : card;
  if (typeof expiry === 'string') return readPrinted(expiry) ?? readText(expiry);
  if (isRecord(expiry)) return readFields(expiry);
  if (kindOf(expiry) === 'Temporal.PlainYearMonth') return readText(isoTextOf(expiry));
  if (typeof expiry === 'object' && expiry !== null && !Array.isArray(expiry)) {
    return readExactDate(expiry);
  }
  throw badExpiry(`it is missing, or is not text. ${WRITE_AN_EXPIRY}`);
}

/** Clean `MM/YY` is nearly all real input, and needs no pattern. */
function readPrinted(text: string): Expiry | undefined {
  if (text.length !== 5 || text.charCodeAt(2) !== SLASH) return undefined;
  const month = twoDigitsAt(text, 0);
  const year = twoDigitsAt(text, 3);
  return month >= 1 && month <= 12 && year >= 0 ? { year, month, day: undefined } : undefined;
}

function readText(input: string): Expiry {
  const text = tidy(input, badExpiry);
  for (const form of MONTH_FORMS) {
    const fields = form.exec(text)?.groups;
    if (fields) return readMonth(fields.month, fields.year);
  }
  if (THREE_FIELDS.test(text)) return readExactDate(text);
  throw badExpiry(`it is not in a known form. ${WRITE_AN_EXPIRY}`);
}

function readFields(fields: Record<string, unknown>): Expiry {
  if ('exp_month' in fields) return readMonth(fields.exp_month, fields.exp_year);
  if ('month' in fields && !('day' in fields)) return readMonth(fields.month, fields.year);
  const expiries = PAIRS.filter(([month]) => (fields[month] ?? undefined) !== undefined).map(
    ([month, year]) => readMonth(fields[month], fields[year]),
  );
  if (fields.validThrough !== undefined) expiries.push(readLastValidDay(fields.validThrough));
  const [expiry] = expiries;
  if (new Set(expiries.map(({ year, month, day }) => [year % 100, month, day].join())).size > 1) {
    throw badExpiry('its fields give two different expiries. Pass one of them.');
  }
  if (expiry) return expiry;
  throw badExpiry(
    'it is not { expirationDate }, { month, year }, { validThrough } or a pair such as ' +
      '{ expiryMonth, expiryYear }, or their values are missing.',
  );
}

function readLastValidDay(input: unknown): Expiry {
  const last = typeof input === 'string' ? readText(input) : readExactDate(input);
  return { ...last, day: last.day === undefined ? undefined : last.day + 1 };
}

function readMonth(monthField: unknown, yearField: unknown): Expiry {
  const month = digitsOf(monthField);
  const year = digitsOf(yearField);
  if (!/^(0?[1-9]|1[0-2])$/.test(month)) {
    throw badExpiry(`the month must be 1 to 12. ${WRITE_AN_EXPIRY}`);
  }
  if (!/^(\d\d|[1-9]\d{3})$/.test(year)) {
    throw badExpiry(`the year must have two digits or four. ${WRITE_AN_EXPIRY}`);
  }
  return { year: Number(year), month: Number(month), day: undefined };
}

function digitsOf(field: unknown): string {
  if (typeof field === 'number' || typeof field === 'bigint') return String(field).padStart(2, '0');
  return typeof field === 'string' ? tidy(field, badExpiry) : '';
}

function readExactDate(input: unknown): Expiry {
  const date = readDate(input, badExpiry);
  if (date.year < 1000) throw badExpiry('the year is before 1000. Write all four of its digits.');
  return date;
}
