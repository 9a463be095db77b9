import { type DurationInput, addSpan, readSpan } from '../values/duration.js';
import { ClockConfigError, InvalidTimeError } from '../values/errors.js';
import { type MomentInput, readMoment } from '../values/moment.js';
import type { Temporal } from '../values/temporal.js';
import { quote } from '../values/text.js';
import { readZone } from '../values/zone.js';
import { DayCache } from './day-cache.js';
import { readScript } from './script.js';
import { stepsOf } from './steps.js';
import { systemReader } from './system-time.js';

/**
 * The source of time, and its own injection token. A subclass writes `now()` and passes its zone
 * to `super`; every other reading derives from `now()`.
 */
export abstract class Clock {
  /** The name of the zone that dates and local times are read in. */
  readonly zone: string;

  private days: DayCache;

  /** @param zone An IANA name, a fixed offset or `'system'`. UTC by default. */
  constructor(zone = 'UTC') {
    this.zone = readZone(zone);
    this.days = new DayCache(this.zone);
  }

  /** The machine's time, to the millisecond. */
  static system(zone?: string): Clock {
    return new ReaderClock(zone, systemReader());
  }

  /** Always `moment`, to the nanosecond. */
  static fixed(moment: MomentInput, zone = 'UTC'): Clock {
    const instant = readMoment(moment, readZone(zone));
    return new ReaderClock(zone, () => instant);
  }

  /** `base`, shifted either way and still running. Calendar units apply anew to each reading. */
  static offset(base: Clock, duration: DurationInput): Clock {
    checkClock(base, 'The base of Clock.offset');
    const span = readSpan(duration);
    return new ReaderClock(base.zone, () => addSpan(base.now(), span, base.zone));
  }

  /** `base`, cut down to whole steps. Steps of a day or more start at local midnight. */
  static tick(base: Clock, duration: DurationInput): Clock {
    checkClock(base, 'The base of Clock.tick');
    const stepStart = stepsOf(readSpan(duration), base.zone);
    return new ReaderClock(base.zone, () => stepStart(base.now(), 0));
  }

  /** Whatever moment `read` returns, asked anew on each reading. */
  static from(read: () => MomentInput, zone = 'UTC'): Clock {
    if (typeof read !== 'function') {
      throw new ClockConfigError(
        `Clock.from takes a function, not ${quote(read)}. For one moment, use Clock.fixed.`,
      );
    }
    const name = readZone(zone);
    return new ReaderClock(name, () => readMoment(read(), name));
  }

  /** Each of `moments` in turn, one a reading, then the last for ever. */
  static sequence(moments: readonly MomentInput[], zone = 'UTC'): Clock {
    const script = readScript(moments, readZone(zone));
    const last = script.at(-1);
    if (!last) throw new InvalidTimeError('Clock.sequence has no moments. Pass at least one.');
    let reads = 0;
    return new ReaderClock(zone, () => script[reads++] ?? last);
  }

  /** The current instant. */
  abstract now(): Temporal.Instant;

  /** The current date in this clock's zone. */
  today(): Temporal.PlainDate {
    return this.days.dateAt(this.now());
  }

  /** The current date and time in this clock's zone. */
  zonedNow(): Temporal.ZonedDateTime {
    return readMoment(this.now(), this.zone).toZonedDateTimeISO(this.zone);
  }

  /** The current time as `Date.now()` would give it. */
  epochMillis(): number {
    return readMoment(this.now(), this.zone).epochMilliseconds;
  }

  /** The current time as a fresh `Date`, for ORMs and other libraries. */
  toDate(): Date {
    return new Date(this.epochMillis());
  }

  /** A live view of the same time in another zone. */
  withZone(zone: string): Clock {
    return new ReaderClock(readZone(zone), () => this.now());
  }

  /** A fixed clock at this instant, so that several readings cannot straddle midnight. */
  snapshot(): Clock {
    const instant = readMoment(this.now(), this.zone);
    const snapshot: Clock = new ReaderClock(this.zone, () => instant);
    snapshot.days = this.days;
    return snapshot;
  }
}

/** Every built-in kind. It lives here because it and `Clock` need each other. */
class ReaderClock extends Clock {
  constructor(
    zone: string | undefined,
    private readonly read: () => Temporal.Instant,
  ) {
    super(zone);
  }

  now(): Temporal.Instant {
    return this.read();
  }
}

/** Refuses a look-alike, such as `{ now }`, which would fail later and far from its cause. */
export function checkClock(value: unknown, role: string): asserts value is Clock {
  if (!(value instanceof Clock) || typeof value.now !== 'function') {
    throw new ClockConfigError(
      `${role} must be a Clock, not ${quote(value)}. ` +
        'Use Clock.fixed(moment, zone), or wrap a function with Clock.from(fn, zone).',
    );
  }
}
