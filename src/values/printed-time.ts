// Converts the ways that HTTP, mail, JavaScript, Java, Go and SQL print a moment to ISO text.
import type { Refuse } from './text.js';
import { offsetOfName } from './zone.js';

const TIME = String.raw`\d\d?:\d\d(?::\d\d(?:[.,]\d{1,9})?)?`;
/** Java's and Ruby's `Wed Oct 21 07:28:00 UTC 2026`, and git's with the offset last. */
const YEAR_AFTER_TIME = new RegExp(
  String.raw`^([a-z]{3}\s+[a-z]{3}\s+\d\d?)\s+(${TIME})(\s+[a-z+-]\S*)?\s+(\d{4})(\s+\S+)?$`,
  'i',
);
const TIME_THEN_ZONE = new RegExp(String.raw`^(?:t|:|,?\s+)(${TIME})(?![\d:])\s*(.*)$`, 'is');
/** The zone, the abbreviation that Go adds, and a comment or Go's monotonic reading. */
const ZONE_AND_ENDING =
  /^([^\s(]+)(?:\s+([a-z]{2,5}|[+-]\d{2,4}))?(?:\s*(\(.*\))|\s+m=[+-][\d.]+)?$/is;
const OFFSET = /^(?:GMT|UTC?)?([+-]\d\d?(?::?\d\d)?)$/i;
/** Most abbreviations end in T for time, or in German Z. The rest here change nothing either. */
const KNOWN_WORD = /^([a-z]+[tz]|UTC|MS[KD]|WIB|WITA|AD|CE|[AP]M|[+-]\d+)$/i;
/** Not the digits of a name, such as `Etc/GMT-2` or `mail-1`. */
const OFFSET_IN_ENDING = /(?<![\w/])(?:GMT|UTC?)?([+\u2212-])\s?(\d\d?)(?:[:.]?(\d\d))?(?!\d)/gi;
const HALF_OF_DAY = /(?<!\p{L})([ap])\.?m(?!\p{L})/iu;
const BEFORE_YEAR_1 = /(?<!\p{L})b\.?c(\.?e)?(?!\p{L})/iu;
const WRITE_24_HOURS = 'its time has AM or PM. Write the hour from 00 to 23.';
const WRITE_AN_OFFSET = "Give an offset such as +02:00, or a zone's name such as Europe/Berlin.";

/** Puts a year that follows the time back with its date. Other text stays as it is. */
export function withYearInDate(text: string, refuse: Refuse): string {
  const match = YEAR_AFTER_TIME.exec(text);
  if (!match) return text;
  const [, date = '', time = '', zoneBefore, year = '', zoneAfter] = match;
  const zone = (zoneBefore ?? '') + (zoneAfter ?? '');
  // HTTP means UTC by this form, and C the local time.
  if (zone === '') throw refuse(`this form does not say which zone it is in. ${WRITE_AN_OFFSET}`);
  return `${date} ${year} ${time}${zone}`;
}

/** What follows a date, as ISO text. `undefined` if it is in none of these forms. */
export function isoTimeOf(rest: string, refuse: Refuse): string | undefined {
  const [, time, tail = ''] = TIME_THEN_ZONE.exec(rest) ?? [];
  if (time === undefined) return undefined;
  if (tail === '') return `T${time}`;
  const [, zone = '', word = '', comment = ''] = ZONE_AND_ENDING.exec(tail) ?? [];
  if (/^[ap]m\b/i.test(tail)) throw refuse(WRITE_24_HOURS);
  const ending = `${word} ${comment}`.trim();
  checkEnding(time, ending, refuse);
  if (word !== '' && !(OFFSET.test(zone) && KNOWN_WORD.test(word))) return undefined;

  const offset = /^(GMT|UTC?|Z)$/i.test(zone)
    ? '+00:00'
    : offsetOfName(`UTC${OFFSET.exec(zone)?.[1] ?? ''}`);
  if (offset !== undefined) return `T${time}${agreedOffset(offset, ending, refuse)}`;
  if (/^[a-z]+(\/[\w+-]+)+$/i.test(zone)) {
    // Temporal checks the offset against the zone.
    return `T${time}${agreedOffset('', ending, refuse)}[${zone}]`;
  }
  if (!/^[a-z]{1,5}$/i.test(zone)) return undefined;
  throw refuse(
    `a zone's abbreviation is ambiguous: it can stand for several offsets. ${WRITE_AN_OFFSET}`,
  );
}

/** Refuses a suffix that would change the hour or the year, such as PM or BC. */
function checkEnding(time: string, ending: string, refuse: Refuse): void {
  if (ending === '') return;
  const half = HALF_OF_DAY.exec(ending)?.[1]?.toLowerCase();
  if (half !== undefined && half !== (parseInt(time) < 12 ? 'a' : 'p'))
    throw refuse(WRITE_24_HOURS);
  if (BEFORE_YEAR_1.test(ending)) {
    throw refuse('its year is BC. Write it as ISO does, where 44 BC is -000043.');
  }
}

/** The one offset that the zone and its ending give, or '' if neither gives any. */
function agreedOffset(offset: string, ending: string, refuse: Refuse): string {
  if (ending === '') return offset;
  const repeated = Array.from(
    ending.matchAll(OFFSET_IN_ENDING),
    ([, sign, hours = '', minutes = '00']) =>
      `${sign === '+' ? '+' : '-'}${hours.padStart(2, '0')}:${minutes}`,
  );
  const offsets = [offset, ...repeated]
    .filter(Boolean)
    .map((each) => each.replace('-00:00', '+00:00'));
  if (new Set(offsets).size > 1) throw refuse('it has two different offsets. Give only one.');
  return offsets[0] ?? '';
}
