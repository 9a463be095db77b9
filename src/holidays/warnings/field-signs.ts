// Signs in one column or property that a file holds more than one place's holidays.
import { isKindHeader, isRegionHeader, wordsOf } from '../csv/csv-headers.js';

/** The entries that share one value of a field. */
export interface ValueUse {
  entries: number;
  /** The first few. */
  readonly names: Set<string>;
  /** How many of them start on each day of the week, and in each month. */
  readonly weekdays: Map<number, number>;
  readonly months: Map<number, number>;
}

export interface Field {
  readonly key: string;
  /** Such as `column 'type'`. */
  readonly title: string;
  readonly values: ReadonlyMap<string, ValueUse>;
}

const OBSERVANCE =
  /^(\p{L}+ )?(observances?(?! of)|optional|restricted|(?<!non )working day|workday|half.day|early clos\w+|not an? (\w+ )?holiday|local holiday|gedenktag|facultativo)\b/iu;
const YES = /^([1-9]|y|yes|true|t|x|ja|oui|s[ií]|sim|是|○)$/i;
const NO = /^(0|n|no|false|f|nein|non|não|否|×|-|)$/i;
const OPEN_OR_CLOSED = /^(open|closed)$/i;
/** A flag that tells nothing of whether the day is closed. */
const HARMLESS =
  /fixed|mov(e?able|ed)|observed|substitute|lieu|bunting|recur|repeat|annual|long weekend|^(id|index)$/;
/** A kind that is a day off, or that only tells how its date is set. */
const DAY_OFF =
  /^(public|regular|fixed|move?able|variable|substitute|observed)( holiday| date)?$|non.?working/i;
const EVERYWHERE =
  /^(all\b.*|alle|bundesweit|tous|toutes|todos|na[tc]ional|nationwide|nat|federal|\*)$/i;
const LIST_SEPARATOR = / ?[,;|] */;
/** With this many names, a value is a category and not the description of one holiday. */
export const NAMES_IN_A_CATEGORY = 4;

export function isFlag({ key, values }: Field): boolean {
  if (values.size < 2 || values.size > 6 || HARMLESS.test(wordsOf(key))) return false;
  const isRowNumber = values.size > 2 && [...values.values()].every((use) => use.entries === 1);
  if (isRowNumber) return false;
  const texts = [...values.keys()];
  if (texts.every((text) => OPEN_OR_CLOSED.test(text))) return true;
  const yes = texts.filter((text) => YES.test(text));
  const no = texts.filter((text) => NO.test(text));
  return yes.length > 0 && no.length > 0 && yes.length + no.length === texts.length;
}

export function marksObservances({ values }: Field): boolean {
  return [...values].some(([value, { names }]) => OBSERVANCE.test(value) && !names.has(value));
}

/** A field that is headed as a type or status, or whose few values each cover many holidays. */
export function hasKinds(field: Field): boolean {
  const values = [...field.values.keys()].filter(Boolean);
  if (values.length < 2 || isRegionHeader(field.key)) return false;
  const isDayOff = (value: string): boolean =>
    value.split(LIST_SEPARATOR).some((kind) => DAY_OFF.test(kind));
  if (values.every(isDayOff)) return false;
  if (isKindHeader(field.key)) return true;
  const categories = [...field.values].filter(
    ([value, { names }]) => /\p{L}/u.test(value) && names.size >= NAMES_IN_A_CATEGORY,
  );
  return categories.length >= 2 && !repeatsDate(field, 'weekdays') && !repeatsDate(field, 'months');
}

/** Whether the field names the weekday or the month, in any language and with a few mistakes. */
function repeatsDate({ values }: Field, part: 'weekdays' | 'months'): boolean {
  const uses = [...values.values()];
  const agreeing = uses.reduce((sum, use) => sum + Math.max(0, ...use[part].values()), 0);
  return agreeing >= 0.8 * uses.reduce((sum, use) => sum + use.entries, 0);
}

export function mixesRegions({ key, values }: Field): boolean {
  if (values.size < 2 || !isRegionHeader(key)) return false;
  // One place, left blank in some rows, is not a mix.
  const listed = [...values.keys()].flatMap((value) => value.split(LIST_SEPARATOR));
  const regions = [...new Set(listed)].filter(Boolean);
  return regions.length > 1 && regions.some((region) => !EVERYWHERE.test(region));
}
