import { Injectable, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Test } from '@nestjs/testing';
import {
  BusinessCalendar,
  BusinessDateService,
  CLOCK,
  CardExpirationService,
  Clock,
  ClockConfigError,
  ClockModule,
  type DateInput,
  InvalidTimeError,
} from 'nestjs-clock';
import { StrictClock, TestClock } from 'nestjs-clock/testing';
import { TimeTravelModule, TimeTravelService } from 'nestjs-clock/time-travel';

const HONOLULU = { zone: 'Pacific/Honolulu' };
const TOKYO = { zone: 'Asia/Tokyo' };
/** 19:00 on Wednesday 30 June in Honolulu. */
const NOW = '2027-07-01T05:00Z';
const clock = Clock.fixed(NOW, 'Europe/Berlin');

it("answers in the customer's zone, with the module's options, on an overriding clock", async () => {
  const testClock = new TestClock(NOW, 'Europe/Berlin');
  const options = { cardMaxYearsAhead: 5, cutOff: '20:00', openingHours: '09:00-21:00' };
  const module = await Test.createTestingModule({ imports: [ClockModule.forRoot(options)] })
    .overrideProvider(CLOCK)
    .useValue(testClock)
    .compile();
  const cards = module.get(CardExpirationService).with(HONOLULU);
  const dates = module.get(BusinessDateService).with(HONOLULU);

  expect(module.get(CardExpirationService).validateExpiration('06/27')).toBe('EXPIRED');
  expect(cards.validateExpiration('06/27')).toBe('EXPIRES_SOON');
  expect(() => cards.validateExpiration('06/40')).toThrow(/more than 5 years/);
  expect([String(dates.businessDate()), dates.isOpen()]).toEqual(['2027-06-30', true]);
  await testClock.advance('5h');
  expect([cards.validateExpiration('06/27'), dates.isOpen()]).toEqual(['EXPIRED', false]);
  await module.close();
});

it('follows time travel in a real app', async () => {
  @Module({
    imports: [
      ClockModule.forRoot({ clock }),
      TimeTravelModule.forRoot({ enabled: true, token: 'a-token-that-is-long-enough-for-it' }),
    ],
  })
  class AppModule {}
  const app = await NestFactory.create(AppModule, { logger: false, abortOnError: false });
  await app.init();
  const dates = app.get(BusinessDateService).with(HONOLULU);
  const travelled = app.get(TimeTravelService).run('2030-01-01T05:00Z', () => dates.today());
  expect([String(travelled), String(dates.today())]).toEqual(['2029-12-31', '2027-06-30']);
  await app.close();
});

it('reads the clock once for a question, and not for with', () => {
  const strict = new StrictClock([NOW, NOW]);
  const dates = new BusinessDateService(strict).with({ ...TOKYO, openingHours: '09:00-17:00' });
  expect(dates.nextClosing().hour).toBe(17);
  expect(new CardExpirationService(strict).with(HONOLULU).inspect('06/27').daysLeft).toBe(1);
  strict.verify();
});

it('chains in any order, keeps what is undefined, and leaves the original alone', () => {
  const dates = new BusinessDateService(clock, {
    openingHours: '09:00-17:00',
    cutOff: '24:00',
    locale: 'de-DE',
    calendar: BusinessCalendar.of({ holidays: ['2027-07-02'] }),
  });
  const late = { openingHours: '12:00-22:00' };
  const closings = [
    dates,
    dates.with(HONOLULU),
    dates.with(HONOLULU).with(late),
    dates.with(late).with(TOKYO).with(HONOLULU),
    dates.with({ ...late, ...HONOLULU }).with({ zone: undefined, openingHours: undefined }),
    dates.with(HONOLULU),
  ].map((each) => each.nextClosing().toString({ timeZoneName: 'never', smallestUnit: 'minute' }));
  expect(closings).toEqual([
    '2027-07-01T17:00+02:00',
    '2027-07-01T17:00-10:00',
    '2027-06-30T22:00-10:00',
    '2027-06-30T22:00-10:00',
    '2027-06-30T22:00-10:00',
    '2027-07-01T17:00-10:00',
  ]);
  const changed = dates.with({ ...late, ...HONOLULU });
  expect(changed.formatNow({ month: 'long' })).toBe('Juni');
  expect(String(changed.addBusinessDays(2))).toBe('2027-07-05');
  const cards = new CardExpirationService(clock, { cardSoonWithinDays: 90 });
  expect(cards.with({ cardMaxYearsAhead: 1 }).validateExpiration('08/27')).toBe('EXPIRES_SOON');
  expect(cards.with({ cardSoonWithinDays: 0 }).validateExpiration('08/27')).toBe('VALID');
});

it('survives a very long chain', () => {
  let cards = new CardExpirationService(clock);
  for (let i = 0; i < 20_000; i++) cards = cards.with({ cardSoonWithinDays: 1 }).with(HONOLULU);
  expect(cards.validateExpiration('06/27')).toBe('EXPIRES_SOON');
});

it("keeps a subclass's overrides and fields, also behind a Proxy", () => {
  @Injectable()
  class Shop extends BusinessDateService {
    constructor(private readonly stocktaking: string) {
      super(clock);
    }
    override isBusinessDay(date: DateInput = this.today()) {
      return String(date) !== this.stocktaking && super.isBusinessDay(date);
    }
  }
  const shop = new Proxy(new Shop('2027-06-30'), {});
  expect(shop.with(HONOLULU)).toBeInstanceOf(Shop);
  expect([shop.with(HONOLULU).isBusinessDay(), shop.isBusinessDay()]).toEqual([false, true]);
});

describe.each([new BusinessDateService(clock), new CardExpirationService(clock)])(
  '%#',
  (service) => {
    it.each(['Mars/Olympus', '', null, 9, ['UTC']])('takes the zone %j for bad input', (zone) => {
      expect(() => service.with({ zone } as never)).toThrow(InvalidTimeError);
    });

    it.each([{ timeZone: 'UTC' }, { ...TOKYO, clock }, 'Asia/Tokyo', undefined, null])(
      'refuses the wrong options %#',
      (options) => expect(() => service.with(options as never)).toThrow(ClockConfigError),
    );
  },
);
