import { MILLIS_PER_DAY, epochDayOf, yearOf } from '../../values/epoch-day.js';
import { loadIcal } from '../../values/peers.js';
import { quote } from '../../values/text.js';
import { readZone } from '../../values/zone.js';
import { MOST_DAYS, type OnEntry, badFile, countIn, missingPeer } from '../holiday-file.js';
import { CalendarEvent, type Component, type ZoneOf, textIn } from './ical-event.js';
import { type Ical, Recurrences } from './recurrence.js';
import { doubtAbout, isEndless, rulesOf } from './rule-parts.js';

/** Where endless rules stop in a file that lists no dates beside them. */
const LAST_YEAR_OF_RULES = 2099;
/** Parsed, each line, parameter and value takes a hundred times the memory of its shortest text. */
const MOST_PARTS = 700_000;

export function isICalendar(text: string): boolean {
  return /^\s*BEGIN:VCALENDAR/i.test(text.slice(0, 1000));
}

export function readICalendar(text: string, onEntry: OnEntry): void {
  const ical = loadIcal() as Ical | undefined;
  // Before version 1, it parses into another shape, and has no parse.property.
  if (!ical || !('property' in ical.parse)) throw missingPeer('ical.js', 1);
  const events = calendarsOf(parse(ical, text)).flatMap(eventsOf);
  const recurrences = new Recurrences(ical);
  // An event with a RECURRENCE-ID takes the place of one occurrence of another.
  const replaced = new Map<unknown, number[]>();
  for (const event of events) {
    const ids = event.times('recurrence-id');
    if (ids.length > 0) replaced.set(event.uid, (replaced.get(event.uid) ?? []).concat(ids));
  }
  const isReplacement = (event: CalendarEvent): boolean =>
    event.properties('recurrence-id').length > 0;
  const cancelledSeries = new Set(
    events.filter((e) => e.isCancelled && !isReplacement(e)).map(({ uid }) => uid),
  );
  const live = events.filter(
    (e) => !e.isCancelled && !(isReplacement(e) && cancelledSeries.has(e.uid)),
  );

  let days = 0;
  let lastDay = -Infinity;
  let lastListedDay = -Infinity;
  const list = (event: CalendarEvent, horizon: number): void => {
    const daysFrom = event.daysFrom();
    const dayOf = (millis: number): number => Math.floor(millis / MILLIS_PER_DAY);
    const left = [
      ...event.times('exdate'),
      ...((!isReplacement(event) && replaced.get(event.uid)) || []),
    ];
    const excluded = new Set(left.map(dayOf));
    const ruled = rulesOf(event).flatMap((rule) => recurrences.startsOf(event, rule, horizon));
    let fields: Record<string, string> | undefined;
    const surveyed = event.surveyedProperties();
    const lengths = event.periodLengths();
    const doubt = rulesOf(event).map(doubtAbout).find(Boolean);
    const isListed = rulesOf(event).length === 0 && !isReplacement(event);
    for (const start of new Set([event.start(), ...event.times('rdate'), ...ruled])) {
      if (excluded.has(dayOf(start))) continue;
      const { first, last, partDays } = daysFrom(start, lengths.get(start));
      days += Math.max(1, last - first + 1);
      if (days > MOST_DAYS) throw event.refuse(`with it the file lists over ${MOST_DAYS} days.`);
      if (!isReplacement(event)) lastDay = Math.max(lastDay, last);
      if (isListed) lastListedDay = Math.max(lastListedDay, last);
      onEntry({
        name: event.name,
        first,
        last,
        partDays,
        doubt,
        fields: () => (fields ??= Object.fromEntries(event.texts())),
        surveyedFields: () => surveyed,
      });
    }
  };

  const endless = live.filter((event) => rulesOf(event).some(isEndless));
  for (const event of live.filter((each) => !rulesOf(each).some(isEndless))) list(event, Infinity);
  if (endless.length === 0) return;
  const startYears = endless
    .map((event) => yearOf(Math.floor(event.start() / MILLIS_PER_DAY)))
    .sort((a, b) => a - b);
  // A file that lists dates beside its rules, such as each Easter, is incomplete after the last one.
  const listsDates = lastListedDay >= epochDayOf(startYears[0] ?? 0, 1, 1);
  const lastYear = Math.max(
    startYears.at(-1) ?? 0,
    lastDay === -Infinity ? 0 : yearOf(lastDay),
    listsDates ? 0 : LAST_YEAR_OF_RULES,
  );
  for (const event of endless) list(event, epochDayOf(lastYear + 1, 1, 1) * MILLIS_PER_DAY - 1);
}

function parse(ical: Ical, text: string): Component[] {
  if (countIn(text, '\n;,') > MOST_PARTS)
    throw badFile(`it has over ${MOST_PARTS} lines and values.`);
  // A space after BEGIN:VEVENT would hide the event. One before a fold is part of the text.
  const lines = text
    .split('\n')
    .map((line, at, all) => (/^[ \t]/.test(all[at + 1] ?? '') ? line : line.trimEnd()));
  let parsed: Component | Component[];
  try {
    parsed = ical.parse(lines.join('\n').trim()) as Component | Component[];
  } catch {
    throw badFile(
      'it is not valid iCalendar, or is cut short.',
      `line ${firstBadLine(ical, lines)}`,
    );
  }
  return typeof parsed[0] === 'string' ? [parsed as Component] : (parsed as Component[]);
}

/** ical.js does not count lines. A fault that is in none is at the end. */
function firstBadLine(ical: Ical, lines: string[]): number {
  const index = lines.findIndex((line, at) => {
    if (/^(\s|$|BEGIN:|END:)/i.test(line) || /^[ \t]/.test(lines[at + 1] ?? '')) return false;
    try {
      ical.parse.property(line);
      return false;
    } catch {
      return true;
    }
  });
  return index < 0 ? lines.length : index + 1;
}

/** What was added after END:VCALENDAR belongs to the calendar before it. */
function calendarsOf(components: Component[]): Component[] {
  const calendars: Component[] = [];
  for (const component of components) {
    if (component[0] === 'vcalendar') calendars.push(component);
    else calendars.at(-1)?.[2].push(component);
  }
  return calendars;
}

function eventsOf(calendar: Component): CalendarEvent[] {
  const [, , children] = calendar;
  const events = children.filter(([name]) => name === 'vevent');
  const zoneOf = zonesOf(calendar);
  return events.map((event, index) => {
    const [unread] = event[1].find(([name, { range }]) => name === 'exrule' || range) ?? [];
    const read = new CalendarEvent(event, index + 1, zoneOf);
    if (unread)
      throw read.refuse(
        `its ${quote(unread.toUpperCase())} is of a form that is not read. List the dates.`,
      );
    return read;
  });
}

/** Outlook's TZIDs are not IANA's. Their largest offset is enough to tell the day of a midnight. */
function zonesOf(calendar: Component): ZoneOf {
  const described = new Map<unknown, string | undefined>();
  for (const zone of calendar[2].filter(([name]) => name === 'vtimezone')) {
    const offsets = zone[2].map((part) => textIn(part, 'tzoffsetto'));
    described.set(textIn(zone, 'tzid'), offsets.sort((a, b) => parseInt(b) - parseInt(a))[0]);
  }
  const known = new Map<unknown, string | undefined>();
  return (tzid) => {
    if (!known.has(tzid)) {
      const names = [tzid, described.get(tzid), textIn(calendar, 'x-wr-timezone')];
      known.set(tzid, names.map(zoneNamed).find(Boolean));
    }
    return known.get(tzid);
  };
}

function zoneNamed(name: unknown): string | undefined {
  try {
    return /^system$/i.test(String(name)) ? undefined : readZone(name);
  } catch {
    return undefined;
  }
}
