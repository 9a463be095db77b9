// One VEVENT, from the jCal arrays that ical.js parses into. Times are local milliseconds.
import { readEpochDay } from '../../values/date.js';
import { MILLIS_PER_DAY } from '../../values/epoch-day.js';
import { Temporal } from '../../values/temporal.js';
import { type Refuse, quote } from '../../values/text.js';
import { type Entry, MOST_SURVEYED_FIELDS, badFile } from '../holiday-file.js';

export type Property = readonly [
  name: string,
  parameters: { tzid?: string; range?: string },
  type: string,
  ...values: unknown[],
];
export type Component = readonly [name: string, properties: Property[], children: Component[]];

/** Gives the zone of a TZID, or with none the calendar's own, if it is known. */
export type ZoneOf = (tzid: string | undefined) => string | undefined;

const KIND_PROPERTY = /^(description|categories|location|status|x-(?!microsoft|apple|moz|alt).*)$/;
/** An end at 23:59 is meant as the day's end. */
const LAST_MINUTE = 60_000;
/** A day that loses an hour. */
const SHORTEST_DAY = 23 * 3_600_000;

/** The text of the first property of that name. Empty if there is none. */
export function textIn([, properties]: Component, name: string): string {
  const value = properties.find(([each]) => each === name)?.[3];
  return typeof value === 'string' ? value.trim() : '';
}

/** A period is a list, and a rule an object. */
function textOf(value: unknown): string {
  if (Array.isArray(value)) return value.join('/');
  if (typeof value !== 'object' || value === null) return String(value).trim();
  return Object.entries(value)
    .map(([part, values]) => `${part.toUpperCase()}=${String(values)}`)
    .join(';');
}

type Days = Pick<Entry, 'first' | 'last' | 'partDays'>;

export class CalendarEvent {
  readonly name: string;
  readonly uid: string;
  readonly isCancelled: boolean;
  readonly refuse: Refuse;

  constructor(
    private readonly component: Component,
    position: number,
    private readonly zoneOf: ZoneOf,
  ) {
    this.name = textIn(component, 'summary');
    this.uid = textIn(component, 'uid');
    this.isCancelled = textIn(component, 'status').toUpperCase() === 'CANCELLED';
    this.refuse = (reason) => badFile(reason, `event ${position}, ${quote(this.name)}`);
  }

  properties(name: string): Property[] {
    return this.component[1].filter(([each]) => each === name);
  }

  /** Each property as text. Several values are joined by commas. */
  texts(): Map<string, string> {
    const texts = new Map<string, string>();
    for (const [name, , , ...values] of this.component[1]) {
      const text = values.map(textOf).join();
      texts.set(name, texts.has(name) ? `${texts.get(name)},${text}` : text);
    }
    return texts;
  }

  /** Those that can tell what kind of day it is. */
  surveyedProperties(): [string, string][] {
    const telling = [...this.texts()].filter(([name]) => KIND_PROPERTY.test(name));
    return telling.slice(0, MOST_SURVEYED_FIELDS);
  }

  /** The times of each property of that name. For a period, its start. */
  times(name: string): number[] {
    return this.values(name).map((value) => this.localTime([value].flat()[0]));
  }

  /** The length of each RDATE that is a period, by its start. */
  periodLengths(): Map<number, number> {
    const periods = this.values('rdate').filter((value) => Array.isArray(value));
    return new Map(
      periods.map(([from, to]: unknown[]) => {
        const start = this.localTime(from);
        const isDuration = /^[+-]?P/.test(String(to));
        return [start, isDuration ? this.millisIn(String(to)) : this.localTime(to) - start];
      }),
    );
  }

  startsWithDate(): boolean {
    return !/T\d/.test(textIn(this.component, 'dtstart'));
  }

  start(): number {
    const [start] = this.times('dtstart');
    if (start === undefined) throw this.refuse('it has no DTSTART. Give it one, or remove it.');
    return start;
  }

  /** Gives the days of an occurrence. It lasts as long as the event, unless it has its own length. */
  daysFrom(): (start: number, length?: number) => Days {
    const start = this.start();
    const duration = textIn(this.component, 'duration') || 'PT0S';
    const [end = start + this.millisIn(duration)] = this.times('dtend');
    const isMidnight = start % MILLIS_PER_DAY === 0;
    const isUtc = textIn(this.component, 'dtstart').endsWith('Z');
    const needsZone = isUtc && !this.zoneOf(undefined);
    // An event that starts with a date has at least that day, whatever time it ends at.
    const shortest = this.startsWithDate() || (end === start && isMidnight) ? MILLIS_PER_DAY : 0;
    if (end < start) throw this.refuse('it ends before it starts. Check DTEND.');
    if (needsZone && !isMidnight && end - start >= SHORTEST_DAY - LAST_MINUTE) {
      throw this.refuse(
        'its times are in UTC, so its days depend on a zone. Add X-WR-TIMEZONE to the file.',
      );
    }
    // Some tools write the end of an all-day event as their own midnight, in UTC.
    const slack = this.startsWithDate() ? MILLIS_PER_DAY / 2 : 1;
    return (at, length = Math.max(end - start, shortest)) => {
      if (length < 0) throw this.refuse('a period ends before it starts. Check RDATE.');
      const first = Math.ceil(at / MILLIS_PER_DAY);
      const last = Math.floor((at + length + LAST_MINUTE) / MILLIS_PER_DAY) - 1;
      const firstTouched = Math.floor(at / MILLIS_PER_DAY);
      const lastTouched = Math.max(
        firstTouched,
        Math.floor((at + length - slack) / MILLIS_PER_DAY),
      );
      const isWhole = firstTouched === first && lastTouched <= last;
      return { first, last, partDays: isWhole ? undefined : [firstTouched, lastTouched] };
    };
  }

  localTime(value: unknown): number {
    const [, date, time = '00:00:00', utc] =
      /^(\d{4}-\d\d-\d\d)(?:T(?:((?:[01]\d|2[0-4]):[0-5]\d:[0-6]\d)(Z)?|::))?$/.exec(
        String(value),
      ) ?? [];
    const refuse: Refuse = (reason) => this.refuse(`${quote(value)} is no usable date: ${reason}`);
    if (date === undefined) throw refuse('write it as 20251225 or 20251225T000000.');
    const seconds = time.split(':').reduce((sum, part) => sum * 60 + Number(part), 0);
    const millis = readEpochDay(date, refuse) * MILLIS_PER_DAY + seconds * 1000;
    const zone = utc && this.zoneOf(this.properties('dtstart')[0]?.[1].tzid);
    if (!zone || this.isAllDay()) return millis;
    return (
      millis + new Temporal.ZonedDateTime(BigInt(millis) * 1_000_000n, zone).offsetNanoseconds / 1e6
    );
  }

  /** Written as a date, or from one midnight in UTC, which no zone should then shift. */
  private isAllDay(): boolean {
    const [start, end] = ['dtstart', 'dtend'].map((name) => textIn(this.component, name));
    const isUtcDay = start?.endsWith('T00:00:00Z') && /^$|T(00:00:00|23:59:\d\d)Z$/.test(end ?? '');
    return !start?.includes('T') || Boolean(isUtcDay);
  }

  private values(name: string): unknown[] {
    return this.properties(name).flatMap(([, , , ...values]) => values);
  }

  private millisIn(text: string): number {
    try {
      return Temporal.Duration.from(text).total({ unit: 'milliseconds', relativeTo: '2000-01-01' });
    } catch {
      throw this.refuse(`its DURATION ${quote(text)} cannot be read. Write it as P1D.`);
    }
  }
}
