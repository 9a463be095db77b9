import { Inject, Injectable, Optional } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { BusinessCalendar } from '../calendar/business-calendar.js';
import { Clock, checkClock } from '../clock/clock.js';
import { CLOCK } from '../clock/clock.token.js';
import { ServiceOptions, serviceOptionsOf } from '../clock/service-options.js';
import { ServiceVariants, type ZoneOption } from '../clock/service-variants.js';
import { type DateInput, isDateInput, readEpochDay } from '../values/date.js';
import { type DurationInput, durationOfNanos, readSpan } from '../values/duration.js';
import { ClockConfigError, InvalidTimeError } from '../values/errors.js';
import { type MomentInput, readEpochNanos, readMoment } from '../values/moment.js';
import { Temporal } from '../values/temporal.js';
import { countAge } from './age.js';
import {
  type BusinessDateOptions,
  type BusinessDateRules,
  readBusinessDateOptions,
} from './business-date-options.js';
import { BusinessHours } from './business-hours.js';
import { isBeforeCutOff } from './cut-off.js';
import { type FormatOptions, formatMoment } from './format.js';

// Internals are under symbols, so that no subclass's member collides with one. A `#private` member
// would fail behind a Proxy.
const OWN_CLOCK = Symbol('clock');
const RULES = Symbol('rules');
const VARIANTS = Symbol('variants');
const NEW_VARIANTS = Symbol('new variants');
const HOURS = Symbol('hours');
const KNOWN_HOURS = Symbol('known hours');

/** Answers questions about today in the clock's zone. Each call reads the clock at most once. */
@Injectable()
export class BusinessDateService {
  /** @internal */
  private [OWN_CLOCK]: Clock;
  /** @internal */
  private [RULES]: BusinessDateRules;
  /** @internal */
  private [VARIANTS]: ServiceVariants<BusinessDateService, BusinessDateRules> | undefined;
  /** @internal */
  private [KNOWN_HOURS]: BusinessHours | undefined;

  /** Outside Nest, the clock defaults to the system's, in UTC. */
  constructor(clock?: Clock, options?: BusinessDateOptions);
  constructor(
    @Inject(CLOCK) clock: Clock = Clock.system(),
    @Optional() @Inject(ServiceOptions) options: BusinessDateOptions = {},
    // Only Nest passes it.
    injectedOnly?: Reflector,
  ) {
    checkClock(clock, 'The clock of BusinessDateService');
    this[OWN_CLOCK] = clock;
    this[RULES] = readBusinessDateOptions(
      serviceOptionsOf(options, Boolean(injectedOnly), 'BusinessDateService'),
    );
  }

  /** The configured calendar. Monday to Friday by default. */
  get calendar(): BusinessCalendar {
    return this[RULES].calendar;
  }

  /**
   * A service on the same live clock, with the zone or other options replaced and the rest kept.
   * It is cheap enough to call on every request. A subclass gets an object that inherits from it.
   * @throws InvalidTimeError if the zone is unknown.
   */
  with(options: BusinessDateOptions & ZoneOption): this {
    return (this[VARIANTS] ??= this[NEW_VARIANTS]()).with(options, this[OWN_CLOCK]) as this;
  }

  /** The current date in the clock's zone. */
  today(): Temporal.PlainDate {
    return this[OWN_CLOCK].today();
  }

  /** The current date and time in the clock's zone. */
  now(): Temporal.ZonedDateTime {
    return this[OWN_CLOCK].zonedNow();
  }

  /** Whether a date is before today, or a moment before now. Now itself is not past. */
  isPast(when: DateInput | MomentInput): boolean {
    return compareWithNow(when, this[OWN_CLOCK]) < 0;
  }

  /** Whether a date is after today, or a moment after now. Now itself is not future. */
  isFuture(when: DateInput | MomentInput): boolean {
    return compareWithNow(when, this[OWN_CLOCK]) > 0;
  }

  /**
   * Whole years from `dateOfBirth` to today.
   * @throws InvalidDateOfBirthError if the date is after today.
   */
  ageInYears(dateOfBirth: DateInput): number {
    return countAge(dateOfBirth, this[OWN_CLOCK], this[RULES].leapDayBirthday);
  }

  /** Now as localized text: the full date and time, unless the options choose fields. */
  formatNow(options: FormatOptions = {}): string {
    return formatMoment(this[OWN_CLOCK].zonedNow(), this[RULES].locale, options);
  }

  /**
   * The day that work at `moment`, or now, is booked to: that day if it is open and the moment is
   * before the cut-off, and else the next open day.
   */
  businessDate(moment: MomentInput = this[OWN_CLOCK].now()): Temporal.PlainDate {
    const { zone } = this[OWN_CLOCK];
    const local = readMoment(moment, zone).toZonedDateTimeISO(zone);
    return this.calendar.add(
      local.toPlainDate(),
      isBeforeCutOff(local, this[RULES].cutOff) ? 0 : 1,
    );
  }

  /** Whether `date`, or today, is open. The cut-off plays no part. */
  isBusinessDay(date: DateInput = this[OWN_CLOCK].today()): boolean {
    return this.calendar.isBusinessDay(date);
  }

  /** The n-th open day after `from`, or after `businessDate()`: T+2 is `addBusinessDays(2)`. */
  addBusinessDays(n: number, from: DateInput = this.businessDate()): Temporal.PlainDate {
    return this.calendar.add(from, n);
  }

  /** Open days from today up to `date`, counting today and not `date`. Negative for a past date. */
  businessDaysUntil(date: DateInput): number {
    return this.calendar.count(this[OWN_CLOCK].today(), date);
  }

  /** Whether `moment`, or now, is within the opening hours of an open day. */
  isOpen(moment: MomentInput = this[OWN_CLOCK].now()): boolean {
    return this[HOURS]().isOpen(nanosOf(moment, this[OWN_CLOCK]));
  }

  /** `moment`, or now, if that is open; and else the next opening. */
  nextOpening(moment: MomentInput = this[OWN_CLOCK].now()): Temporal.ZonedDateTime {
    const clock = this[OWN_CLOCK];
    return zoned(this[HOURS]().nextOpening(nanosOf(moment, clock)), clock);
  }

  /**
   * The end of the span that is open at `moment`, or now; or else the end of the next span. Spans
   * that touch count as one.
   * @throws CalendarRangeError if the hours never end.
   */
  nextClosing(moment: MomentInput = this[OWN_CLOCK].now()): Temporal.ZonedDateTime {
    const clock = this[OWN_CLOCK];
    return zoned(this[HOURS]().nextClosing(nanosOf(moment, clock)), clock);
  }

  /**
   * The deadline after so much open time from `from`, or now. One that lands on a closing time is
   * that time. A negative duration goes back, and zero stays.
   * @throws InvalidTimeError for days and larger units.
   * @throws CalendarRangeError if the deadline is more than 150 years away.
   */
  addBusinessTime(
    duration: DurationInput,
    from: MomentInput = this[OWN_CLOCK].now(),
  ): Temporal.ZonedDateTime {
    const hours = this[HOURS]();
    const span = readSpan(duration);
    const clock = this[OWN_CLOCK];
    if (typeof span === 'bigint') return zoned(hours.add(nanosOf(from, clock), span), clock);
    throw new InvalidTimeError(
      'A day of business time has no fixed length. Give hours or a smaller unit, or use addBusinessDays.',
    );
  }

  /**
   * The open time from `from` to `to`, or now, in hours and smaller units. Negative if reversed.
   * @throws CalendarRangeError if the two are more than 150 years apart.
   */
  businessTimeBetween(
    from: MomentInput,
    to: MomentInput = this[OWN_CLOCK].now(),
  ): Temporal.Duration {
    const clock = this[OWN_CLOCK];
    return durationOfNanos(this[HOURS]().between(nanosOf(from, clock), nanosOf(to, clock)));
  }

  /** @internal */
  private [NEW_VARIANTS](): ServiceVariants<BusinessDateService, BusinessDateRules> {
    return new ServiceVariants<BusinessDateService, BusinessDateRules>(
      {
        owner: 'BusinessDateService',
        clock: this[OWN_CLOCK],
        readRules: readBusinessDateOptions,
        create: (clock, rules, variants) => {
          // A subclass's constructor has arguments that are unknown here, so none is called.
          const service = Object.create(this) as BusinessDateService;
          service[OWN_CLOCK] = clock;
          service[RULES] = rules;
          service[VARIANTS] = variants;
          service[KNOWN_HOURS] = undefined;
          return service;
        },
      },
      this[RULES],
    );
  }

  /** @internal */
  private [HOURS](): BusinessHours {
    const { schedule, calendar } = this[RULES];
    if (schedule) {
      return (this[KNOWN_HOURS] ??= new BusinessHours(schedule, calendar, this[OWN_CLOCK].zone));
    }
    throw new ClockConfigError(
      "Business time needs the option openingHours. Pass it to ClockModule.forRoot, as '09:00-17:00'.",
    );
  }
}

function nanosOf(moment: MomentInput, { zone }: Clock): bigint {
  return readEpochNanos(moment, zone);
}

function zoned(nanos: bigint, { zone }: Clock): Temporal.ZonedDateTime {
  return new Temporal.ZonedDateTime(nanos, zone);
}

function compareWithNow(when: DateInput | MomentInput, clock: Clock): number {
  if (isDateInput(when)) return readEpochDay(when) - readEpochDay(clock.today());
  const { zone } = clock;
  const moment = readEpochNanos(when, zone);
  const now = readEpochNanos(clock.now(), zone);
  if (moment === now) return 0;
  return moment < now ? -1 : 1;
}
