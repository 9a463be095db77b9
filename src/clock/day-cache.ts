import { MILLIS_PER_DAY, plainDateOf } from '../values/epoch-day.js';
import { readMoment } from '../values/moment.js';
import { Temporal } from '../values/temporal.js';

const LAST_MILLI = 8.64e15;

/** Finds the date in one zone, and reuses it until the day or the zone's offset changes. */
export class DayCache {
  private instant: Temporal.Instant | undefined;
  private date: Temporal.PlainDate | undefined;
  private day = NaN;
  private from = 0;
  private until = 0;

  constructor(private readonly zone: string) {}

  dateAt(instant: Temporal.Instant): Temporal.PlainDate {
    if (instant === this.instant && this.date) return this.date;
    const millis = instant.epochMilliseconds;
    const date =
      this.date && millis >= this.from && millis < this.until ? this.date : this.load(instant);
    this.instant = instant;
    return date;
  }

  private load(instant: Temporal.Instant): Temporal.PlainDate {
    const zoned = readMoment(instant, this.zone).toZonedDateTimeISO(this.zone);
    const millis = zoned.epochMilliseconds;
    const offset = zoned.offsetNanoseconds / 1e6;
    const day = Math.floor((millis + offset) / MILLIS_PER_DAY);
    const date = plainDateOf(day);
    this.from = millis;
    this.until = millis + 1;
    // Finding the day's bounds triples the cost, so the cache does that only on a second reading.
    if (day === this.day) {
      const start = day * MILLIS_PER_DAY - offset;
      const end = start + MILLIS_PER_DAY;
      if (this.offsetAt(start) === offset) this.from = start;
      // The search for a transition can span years, so it runs only on a day that has one.
      this.until =
        this.offsetAt(end - 1) === offset
          ? end
          : (zoned.getTimeZoneTransition('next')?.epochMilliseconds ?? millis);
    }
    this.day = day;
    this.date = date;
    return date;
  }

  private offsetAt(millis: number): number {
    const inRange = Math.max(-LAST_MILLI, Math.min(LAST_MILLI, millis));
    return (
      new Temporal.ZonedDateTime(BigInt(inRange) * 1_000_000n, this.zone).offsetNanoseconds / 1e6
    );
  }
}
