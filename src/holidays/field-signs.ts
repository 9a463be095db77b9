// Signs in one column or property that a file holds more than one place's holidays.
import { isKindHeader, isRegionHeader, wordsOf } from './csv-headers.js';
import { examplesOf, fieldCode, noneOfCode, oneOfCode } from './warning-text.js';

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

export interface Sign {
  /** A sentence. */
  readonly cause: string;
  /** The start of a conditional for `classify`, such as `name === 'Eve' ? 'ignore' : `. */
  readonly branch?: string;
}

const OBSERVANCE =
  /^(\p{L}+ )?(observances?(?! of)|optional|restricted|(?<!non )working day|workday|half.day|early clos\w+|not an? (\w+ )?holiday|gedenktag|facultativo)\b/iu;
const PUBLIC =
  /public|national|federal|bank|statutory|gazetted|regular|confirmed|closed|^holiday$|feiertag|férié|festivo|feriado|祝日|假/i;
const NOT_PUBLIC = /\b(not|non|un)[ -]?(a )?(public|national|federal|bank|statutory|confirmed)/i;
const YES = /^([1-9]|y|yes|true|t|x|ja|oui|s[ií]|sim|是|○)$/i;
const NO = /^(0|n|no|false|f|nein|non|não|否|×|-|)$/i;
const OPEN_OR_CLOSED = /^(open|closed)$/i;
/** A flag whose yes means open, at least for some people or hours. */
const WORKING =
  /(?<!\b(non|no|not) ?)(work|open|business|trading)|\b(half|partial|early|optional|floating|restricted|regional|observance|tentative|cancell?ed|deleted)\b|上班|工作日/;
/** A flag that tells nothing of whether the day is closed. */
const HARMLESS =
  /fixed|mov(e?able|ed)|observed|substitute|lieu|bunting|recur|repeat|annual|long weekend|^(id|index)$/;
/** A kind that is a day off, or that only tells how its date is set. */
const DAY_OFF =
  /^(public|regular|fixed|move?able|variable|substitute|observed)( holiday| date)?$|non.?working/i;
const EVERYWHERE =
  /^(all\b.*|alle|bundesweit|tous|toutes|todos|na[tc]ional|nationwide|nat|federal|\*|)$/i;
const LIST_SEPARATOR = / ?[,;|] */;
const MOST_KINDS = 12;
/** With this many names, a value is a category and not the description of one holiday. */
export const NAMES_IN_A_CATEGORY = 4;

function mostUsedFirst({ values }: Field): string[] {
  return [...values].sort(([, a], [, b]) => b.entries - a.entries).map(([value]) => value);
}

function keeping(key: string, values: readonly string[], others = 'ignore'): string {
  return `${noneOfCode(fieldCode(key), values)} ? '${others}' : `;
}

/** @param listsEveryDay If so, the flag also tells which weekend days are worked. */
export function flagSign(field: Field, listsEveryDay: boolean): Sign | undefined {
  const values = mostUsedFirst(field);
  const words = wordsOf(field.key);
  if (values.length < 2 || values.length > 6 || HARMLESS.test(words)) return undefined;
  const [yes, no] = [values.filter((v) => YES.test(v)), values.filter((v) => NO.test(v))];
  const isRowNumber = values.length > 2 && [...field.values.values()].every((v) => v.entries === 1);
  let closed: string[];
  if (values.every((value) => OPEN_OR_CLOSED.test(value))) {
    closed = values.filter((value) => /closed/i.test(value));
  } else if (yes.length > 0 && no.length > 0 && yes.length + no.length === values.length) {
    const isYesOpen = WORKING.test(words) || (listsEveryDay && YES.test(values[0] ?? ''));
    closed = isYesOpen ? no : yes;
  } else return undefined;
  if (isRowNumber) return undefined;
  return {
    cause: `Its ${field.title} looks like a flag: it has ${examplesOf(values)}.`,
    branch: keeping(field.key, closed, listsEveryDay ? 'working-day' : 'ignore'),
  };
}

export function observanceSign(field: Field): Sign | undefined {
  const values = mostUsedFirst(field);
  const observances = values.filter(
    (value) => OBSERVANCE.test(value) && !field.values.get(value)?.names.has(value),
  );
  if (observances.length === 0) return undefined;
  const holidays = publicValues(values);
  return {
    cause: `Its ${field.title} marks days that may not be holidays: ${examplesOf(observances)}.`,
    branch:
      holidays.length > 0 && hasOnlyKinds(field)
        ? keeping(field.key, holidays)
        : `${oneOfCode(fieldCode(field.key), observances.slice(0, MOST_KINDS))} ? 'ignore' : `,
  };
}

function hasOnlyKinds({ values }: Field): boolean {
  const isKind = (value: string): boolean => PUBLIC.test(value) || OBSERVANCE.test(value);
  return values.size <= MOST_KINDS && [...values.keys()].every(isKind);
}

/** `Public holiday in Maryland` is left out beside `Public holiday`. */
function publicValues(values: readonly string[]): string[] {
  const found = values.filter((v) => PUBLIC.test(v) && !NOT_PUBLIC.test(v) && !OBSERVANCE.test(v));
  return found
    .filter((value) => !found.some((other) => value.startsWith(`${other} `)))
    .slice(0, MOST_KINDS);
}

/** A field that is headed as a type or status, or whose few values each cover many holidays. */
export function kindSign(field: Field): Sign | undefined {
  const values = mostUsedFirst(field).filter(Boolean);
  if (values.length < 2 || isRegionHeader(field.key)) return undefined;
  const isDayOff = (value: string): boolean =>
    value.split(LIST_SEPARATOR).some((kind) => DAY_OFF.test(kind));
  if (values.every(isDayOff)) return undefined;
  const categories = [...field.values].filter(
    ([value, { names }]) => /\p{L}/u.test(value) && names.size >= NAMES_IN_A_CATEGORY,
  );
  const hasCategories =
    categories.length >= 2 && !repeatsDate(field, 'weekdays') && !repeatsDate(field, 'months');
  if (!isKindHeader(field.key) && !hasCategories) return undefined;
  const holidays = publicValues(values);
  const blank = field.values.has('') ? [''] : [];
  return {
    cause: `Its ${field.title} has several kinds of day: ${examplesOf(values)}.`,
    branch: keeping(field.key, [
      ...(holidays.length > 0 ? holidays : values.slice(0, 1)),
      ...blank,
    ]),
  };
}

/** Whether the field names the weekday or the month, in any language and with a few mistakes. */
function repeatsDate({ values }: Field, part: 'weekdays' | 'months'): boolean {
  const uses = [...values.values()];
  const agreeing = uses.reduce((sum, use) => sum + Math.max(0, ...use[part].values()), 0);
  return agreeing >= 0.8 * uses.reduce((sum, use) => sum + use.entries, 0);
}

export function regionSign(field: Field): Sign | undefined {
  const values = mostUsedFirst(field);
  if (values.length < 2 || !isRegionHeader(field.key)) return undefined;
  const regions = [...new Set(values.flatMap((value) => value.split(LIST_SEPARATOR)))];
  // `USA` beside `USA: Texas` is the whole country.
  const wholes = new Set(regions.map((region) => /^(.+?)(: |-)/.exec(region)?.[1]));
  const isEverywhere = (region: string): boolean => EVERYWHERE.test(region) || wholes.has(region);
  const local = regions.filter((region) => !isEverywhere(region));
  // One place, left blank in some rows, is not a mix.
  if (local.length === 0 || (local.length === 1 && regions.every((r) => !r || r === local[0]))) {
    return undefined;
  }
  const kept = [...local.slice(0, 1), ...regions.filter(isEverywhere).slice(0, 3)];
  const inList = `(${fieldCode(field.key)} ?? '').split(${String(LIST_SEPARATOR)}).some((region) => ${oneOfCode('region', kept)})`;
  return {
    cause: `Its ${field.title} mixes regions: ${examplesOf(local)}. The example keeps the first.`,
    branch: values.some((value) => LIST_SEPARATOR.test(value))
      ? `!${inList} ? 'ignore' : `
      : keeping(field.key, kept),
  };
}
