import { type DurationInput, addSpan, readSpan } from '../values/duration.js';
import { ClockConfigError, InvalidTimeError } from '../values/errors.js';
import { type MomentInput, readMoment } from '../values/moment.js';
import type { Temporal } from '../values/temporal.js';
import { quote } from '../values/text.js';
import { readZone } from '../values/zone.js';
import { DayCache } from './day-cache.js';
import { readDelay, readGaps, readLabel } from './delays.js';
import { TIMING, type Timing, shiftedTiming, steadyTiming } from './timing.js';
import { readScript } from './script.js';
import { abortable, untilMoment } from './sleep.js';
import { steppedTiming, stepsOf } from './steps.js';
import { dateFromMock, systemReader } from './system-time.js';
import type { SleepOptions, Timer, TimerOptions } from './timer.js';

const UNKNOWN_TIMING = steadyTiming('unknown');
const MACHINE_TIMING: Timing = { ...UNKNOWN_TIMING, isMachine: true };

/** A symbol, so that no subclass's member collides with it. */
const DAYS = Symbol('days');

/** Key of a flag: the clock is in UTC only because it was given no zone. */
const HAS_DEFAULT_ZONE = Symbol('has default zone');

/**
 * The source of time, and its own injection token. A subclass writes `now()` and passes its zone
 * to `super`; every other reading derives from `now()`. Timers are real, unless the clock is a
 * `TestClock` or wraps one.
 */
export abstract class Clock {
  /** The name of the zone that dates and local times are read in. */
  readonly zone: string;

  /** @internal */
  [TIMING]: Timing = UNKNOWN_TIMING;

  /** @internal */
  [HAS_DEFAULT_ZONE]: boolean;

  /** @internal */
  private [DAYS]: DayCache;

  /** @param zone An IANA name, a fixed offset or `'system'`. UTC by default. */
  constructor(zone?: string) {
    this.zone = readZoneOrUtc(zone);
    this[HAS_DEFAULT_ZONE] = zone === undefined;
    this[DAYS] = new DayCache(this.zone);
  }

  /** The machine's time, to the millisecond. */
  static system(zone?: string): Clock {
    return new SystemClock(zone, systemReader(), MACHINE_TIMING);
  }

  /** Always `moment`, to the nanosecond. */
  static fixed(moment: MomentInput, zone?: string): Clock {
    const instant = readMoment(moment, readZoneOrUtc(zone));
    return new ReaderClock(zone, () => instant, steadyTiming('still'));
  }

  /** `base`, shifted either way and still running. Calendar units apply anew to each reading. */
  static offset(base: Clock, duration: DurationInput): Clock {
    checkClock(base, 'The base of Clock.offset');
    const span = readSpan(duration);
    const shift = (now: Temporal.Instant): Temporal.Instant => addSpan(now, span, base.zone);
    return new ReaderClock(givenZone(base), () => shift(base.now()), shiftedTiming(base, shift));
  }

  /**
   * `base`, cut down to whole steps. Hours and smaller units count from the epoch. Steps of a day or
   * more start at local midnight, and weeks on Monday.
   */
  static tick(base: Clock, duration: DurationInput): Clock {
    checkClock(base, 'The base of Clock.tick');
    const stepStart = stepsOf(readSpan(duration), base.zone);
    return new ReaderClock(
      givenZone(base),
      () => stepStart(base.now(), 0),
      steppedTiming(base, stepStart),
    );
  }

  /** Whatever moment `read` returns, asked anew on each reading. */
  static from(read: () => MomentInput, zone?: string): Clock {
    if (typeof read !== 'function') {
      throw new ClockConfigError(
        `Clock.from takes a function, not ${quote(read)}. For one moment, use Clock.fixed.`,
      );
    }
    const name = readZoneOrUtc(zone);
    return new ReaderClock(zone, () => readMoment(read(), name));
  }

  /** Each of `moments` in turn, one a reading, then the last for ever. */
  static sequence(moments: readonly MomentInput[], zone?: string): Clock {
    const script = readScript(moments, readZoneOrUtc(zone));
    const last = script.at(-1);
    if (!last) throw new InvalidTimeError('Clock.sequence has no moments. Pass at least one.');
    let reads = 0;
    return new ReaderClock(zone, () => script[reads++] ?? last, steadyTiming('scripted'));
  }

  /** The current instant. */
  abstract now(): Temporal.Instant;

  /** The current date in this clock's zone. */
  today(): Temporal.PlainDate {
    return this[DAYS].dateAt(this.now());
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

  /** A live view of the same time and the same timers, in another zone. */
  withZone(zone: string): Clock {
    return new ReaderClock(readZone(zone), () => this.now(), this[TIMING]);
  }

  /** A fixed clock at this instant, so that several readings cannot straddle midnight. */
  snapshot(): Clock {
    const instant = readMoment(this.now(), this.zone);
    const timing = steadyTiming('still', this[TIMING].timers);
    const snapshot: Clock = new ReaderClock(givenZone(this), () => instant, timing);
    snapshot[DAYS] = this[DAYS];
    return snapshot;
  }

  /** Milliseconds from an arbitrary start that never run backward, for measuring. */
  monotonic(): number {
    return this[TIMING].timers.monotonic();
  }

  /** Resolves after `duration`. A negative one means now. */
  async sleep(duration: DurationInput, options: SleepOptions = {}): Promise<void> {
    const delay = readDelay(this, duration);
    await abortable(options, (fire) => {
      const timer = this[TIMING].timers.start({ delay, fire, label: 'sleep', isSleep: true });
      return () => timer.cancel();
    });
  }

  /**
   * Resolves once this clock reads `moment` or later. If the machine's time leaps ahead, it notices
   * within 30 seconds. On a fixed clock, it sleeps for the time from now to `moment`.
   */
  async sleepUntil(moment: MomentInput, options: SleepOptions = {}): Promise<void> {
    await abortable(options, untilMoment(this, readMoment(moment, this.zone)));
  }

  /** Calls `callback` once, after `duration`, however long. A negative one means now. */
  setTimeout(callback: () => unknown, duration: DurationInput, options?: TimerOptions): Timer {
    const label = readLabel('setTimeout', callback, options);
    return this[TIMING].timers.start({ delay: readDelay(this, duration), fire: callback, label });
  }

  /**
   * Calls `callback` after each `duration`, which must be above zero. An interval in days or months
   * keeps its local time and its day of the month. An async callback's calls may overlap.
   */
  setInterval(callback: () => unknown, duration: DurationInput, options?: TimerOptions): Timer {
    const label = readLabel('setInterval', callback, options);
    const nextDelay = readGaps(this, duration);
    return this[TIMING].timers.start({ delay: nextDelay(), fire: callback, label, nextDelay });
  }

  /** A signal that aborts with a `TimeoutError` after `duration`. It keeps no process alive. */
  timeoutSignal(duration: DurationInput): AbortSignal {
    const controller = new AbortController();
    const abort = (): void =>
      controller.abort(new DOMException('The time allowed has run out', 'TimeoutError'));
    this.setTimeout(abort, duration, { label: 'timeoutSignal' }).unref();
    return controller.signal;
  }
}

/** Implements every built-in kind of clock. In a file of its own, it would be a circular import. */
class ReaderClock extends Clock {
  constructor(
    zone: string | undefined,
    private readonly read: () => Temporal.Instant,
    timing: Timing = UNKNOWN_TIMING,
  ) {
    super(zone);
    this[TIMING] = timing;
  }

  now(): Temporal.Instant {
    return this.read();
  }
}

/** Its `toDate()` replaces `new Date()` in users' code, so it follows a test's mock of `Date`. */
class SystemClock extends ReaderClock {
  override toDate(): Date {
    return dateFromMock() ?? super.toDate();
  }
}

function readZoneOrUtc(zone: string = 'UTC'): string {
  return readZone(zone);
}

/** @internal The zone that `clock` was given, or `undefined` if it is in UTC only by default. */
export function givenZone(clock: Clock): string | undefined {
  // A mock answers every key with a function.
  const isDefault: unknown = clock[HAS_DEFAULT_ZONE];
  return isDefault === true && clock.zone === 'UTC' ? undefined : clock.zone;
}

const MEMBERS = ['now', ...Object.getOwnPropertyNames(Clock.prototype)].filter(
  (name) => name !== 'constructor',
);

/**
 * Accepts any object with all of `Clock`'s methods, such as a typed mock. Refuses one with only
 * some, such as `{ now }`, which would fail later and far from its cause.
 */
export function checkClock(value: unknown, role: string): asserts value is Clock {
  const members = Object(value) as Record<string, unknown>;
  const needed = value instanceof Clock ? ['now'] : MEMBERS;
  if (!needed.every((name) => typeof members[name] === 'function')) {
    throw new ClockConfigError(
      `${role} must be a Clock, not ${quote(value)}. ` +
        'Use Clock.fixed(moment, zone), or wrap a function with Clock.from(fn, zone).',
    );
  }
}
