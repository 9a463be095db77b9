import { Inject, Injectable, Optional } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { Clock, checkClock } from '../clock/clock.js';
import { CLOCK } from '../clock/clock.token.js';
import { ServiceOptions, serviceOptionsOf } from '../clock/service-options.js';
import { ServiceVariants, type ZoneOption } from '../clock/service-variants.js';
import { daysInMonth, epochDayOf, plainDateOf } from '../values/epoch-day.js';
import type { Temporal } from '../values/temporal.js';
import { type CardInput, type Expiry, badExpiry, readExpiry } from './card-expiry.js';
import { type CardExpirationOptions, type CardRules, readCardOptions } from './card-options.js';

/** Whether a card can be charged today, and whether it is time to ask for a new one. */
export type CardStatus = 'VALID' | 'EXPIRES_SOON' | 'EXPIRED';

/** A card's status with the figures behind it. */
export interface CardInspection {
  /** What `validateExpiration` gives. */
  readonly status: CardStatus;
  /** The last day on which the card is not expired. */
  readonly lastValidDate: Temporal.PlainDate;
  /** 1 on the last valid day, and 0 once expired. */
  readonly daysLeft: number;
}

/** Today as numbers, worked out once a day. */
interface Today {
  readonly date: Temporal.PlainDate;
  readonly year: number;
  readonly month: number;
  readonly epochDay: number;
}

const A_LEAP_YEAR = 2000;
const TWO_DIGIT_YEARS_BACK = 49;

// Internals are under symbols, so that no subclass's member collides with one. A `#private` member
// would fail behind a Proxy.
const OWN_CLOCK = Symbol('clock');
const RULES = Symbol('rules');
const VARIANTS = Symbol('variants');
const NEW_VARIANTS = Symbol('new variants');
const TODAY = Symbol('today');
const LAST_TODAY = Symbol('last today');

/** Checks card expiries against today in the clock's zone. */
@Injectable()
export class CardExpirationService {
  /** @internal */
  private [OWN_CLOCK]: Clock;
  /** @internal */
  private [RULES]: CardRules;
  /** @internal */
  private [VARIANTS]: ServiceVariants<CardExpirationService, CardRules> | undefined;
  /** @internal */
  private [LAST_TODAY]: Today | undefined;

  /** Outside Nest, the clock defaults to the system's, in UTC. */
  constructor(clock?: Clock, options?: CardExpirationOptions);
  constructor(
    @Inject(CLOCK) clock: Clock = Clock.system(),
    @Optional() @Inject(ServiceOptions) options: CardExpirationOptions = {},
    // Only Nest passes it.
    injectedOnly?: Reflector,
  ) {
    checkClock(clock, 'The clock of CardExpirationService');
    this[OWN_CLOCK] = clock;
    this[RULES] = readCardOptions(
      serviceOptionsOf(options, Boolean(injectedOnly), 'CardExpirationService'),
    );
  }

  /**
   * A service on the same live clock, with the zone or other options replaced and the rest kept.
   * It is cheap enough to call on every request. A subclass gets an object that inherits from it.
   * @throws InvalidTimeError if the zone is unknown.
   */
  with(options: CardExpirationOptions & ZoneOption): this {
    return (this[VARIANTS] ??= this[NEW_VARIANTS]()).with(options, this[OWN_CLOCK]) as this;
  }

  /**
   * A month is valid through its last day. An exact date is the first expired day.
   * @throws InvalidCardExpiryError if the expiry is unreadable or too far ahead.
   */
  validateExpiration(card: CardInput): CardStatus {
    const expiry = readExpiry(card);
    const today = this[TODAY]();
    const daysLeft = firstExpiredDayOf(expiry, today, this[RULES]) - today.epochDay;
    return statusOf(expiry, daysLeft, today, this[RULES]);
  }

  /** As {@link validateExpiration}, with the last valid date and the days left. */
  inspect(card: CardInput): CardInspection {
    const expiry = readExpiry(card);
    const today = this[TODAY]();
    const firstExpiredDay = firstExpiredDayOf(expiry, today, this[RULES]);
    const daysLeft = Math.max(0, firstExpiredDay - today.epochDay);
    return {
      status: statusOf(expiry, daysLeft, today, this[RULES]),
      lastValidDate: plainDateOf(firstExpiredDay - 1),
      daysLeft,
    };
  }

  /** @internal */
  private [NEW_VARIANTS](): ServiceVariants<CardExpirationService, CardRules> {
    return new ServiceVariants<CardExpirationService, CardRules>(
      {
        owner: 'CardExpirationService',
        clock: this[OWN_CLOCK],
        readRules: readCardOptions,
        create: (clock, rules, variants) => {
          // A subclass's constructor has arguments that are unknown here, so none is called.
          const service = Object.create(this) as CardExpirationService;
          service[OWN_CLOCK] = clock;
          service[RULES] = rules;
          service[VARIANTS] = variants;
          service[LAST_TODAY] = undefined;
          return service;
        },
      },
      this[RULES],
    );
  }

  /** @internal */
  private [TODAY](): Today {
    const date = this[OWN_CLOCK].today();
    if (this[LAST_TODAY]?.date !== date) {
      const { year, month, day } = date;
      this[LAST_TODAY] = { date, year, month, epochDay: epochDayOf(year, month, day) };
    }
    return this[LAST_TODAY];
  }
}

function firstExpiredDayOf(
  { year: written, month, day }: Expiry,
  today: Today,
  { maxYearsAhead }: CardRules,
): number {
  const earliest = today.year - TWO_DIGIT_YEARS_BACK;
  const year = written < 100 ? earliest + ((written - (earliest % 100) + 100) % 100) : written;
  if (year > today.year + maxYearsAhead) {
    throw badExpiry(
      `its year is more than ${maxYearsAhead} years ahead. Check it, or raise cardMaxYearsAhead.`,
    );
  }
  return day === undefined ? epochDayOf(year, month + 1, 1) : epochDayOf(year, month, day);
}

function statusOf(expiry: Expiry, daysLeft: number, today: Today, rules: CardRules): CardStatus {
  if (daysLeft <= 0) return 'EXPIRED';
  // A printed month expires soon during that month, and an exact date within a month's length.
  const soonWithinDays =
    rules.soonWithinDays ??
    (expiry.day === undefined
      ? epochDayOf(today.year, today.month + 1, 1) - today.epochDay
      : daysInMonth(A_LEAP_YEAR, today.month));
  return daysLeft <= soonWithinDays ? 'EXPIRES_SOON' : 'VALID';
}
