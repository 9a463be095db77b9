import { inspect } from 'node:util';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import {
  BusinessDateService,
  CardExpirationService,
  Clock,
  ClockError,
  InvalidTimeError,
  Temporal,
  ageInYears,
  toPlainDate,
} from 'nestjs-clock';
import { Temporal as Other } from 'temporal-polyfill/full/implementation';
import { SEEDED } from '../property.js';
import { thrownBy } from '../thrown.js';

const BERLIN = 'Europe/Berlin';
const clock = Clock.fixed('2024-03-21T12:00Z', BERLIN);
const asMoment = (input: unknown) => Clock.fixed(input as never, BERLIN).now();
const asDuration = (input: unknown) => Clock.offset(clock, input as never).now();
const asZone = (input: unknown) => Clock.system(input as never).zone;
const asDate = (input: unknown) => ageInYears(input as never, clock);

function expectRefusal(read: () => unknown, cause: RegExp) {
  expect(read).toThrow(InvalidTimeError);
  expect(read).toThrow(cause);
}

describe('a moment', () => {
  it.each<unknown>([
    '2024-03-21T09:15Z',
    '2024-03-21t09:15:00.000z',
    '2024-03-21 10:15',
    '\ufeff 2024-03-21T10:15:00 \r\n',
    '2024/3/21 9:15Z',
    '20240321T091500Z',
    '2024-03-21 14:45:00 +0530',
    '2024-03-21 09:15:00+00',
    '2024-03-21T05:15-04:00[America/New_York]',
    '2024-03-21T05:15[America/New_York]',
    1_711_012_500_000,
    new Date(1_711_012_500_000),
    runInNewContext('new Date(1711012500000)'),
    Temporal.PlainDateTime.from('2024-03-21T10:15'),
    Temporal.ZonedDateTime.from('2024-03-21T18:15[Asia/Tokyo]'),
    Other.Instant.from('2024-03-21T09:15Z'),
    Other.PlainDateTime.from('2024-03-21T10:15[u-ca=hebrew]'),
    Other.ZonedDateTime.from('2024-03-21T18:15[Asia/Tokyo]'),
  ])('is read from form %#', (input) => {
    expect(asMoment(input)).toEqual(Temporal.Instant.from('2024-03-21T09:15Z'));
  });

  it.each([
    ['a bare date', '2024-03-21', BERLIN, '2024-03-20T23:00:00Z'],
    ['a day with no midnight', '2018-11-04', 'America/Sao_Paulo', '2018-11-04T03:00:00Z'],
    ['a skipped time', '2024-03-31T02:30', BERLIN, '2024-03-31T01:30:00Z'],
    ['a repeated time', '2024-10-27T02:30', BERLIN, '2024-10-27T00:30:00Z'],
    ['nanoseconds', '2024-01-01T00:00:00,123456789Z', BERLIN, '2024-01-01T00:00:00.123456789Z'],
  ])('resolves %s', (_, input, zone, instant) => {
    expect(Clock.fixed(input, zone).now().toString()).toBe(instant);
  });

  it.each<[unknown, RegExp]>([
    ['', /not in a known form/],
    ['tomorrow', /not in a known form/],
    ['21.03.2024 10:15', /ambiguous/],
    ['2023-02-29T10:00', /days 1 to 28/],
    ['2024-03-21T24:00', /no such time/],
    ['2024-03-21T10:15:60', /no such time/],
    ['2024-03-21T10:15 02:00', /%2B/],
    ['2024-03-21T10:15+25:00', /offset or zone/],
    ['2024-03-21T10:15+09:00[Europe/Berlin]', /disagree/],
    ['1711012500000', /must be a number/],
    [NaN, /holds no time/],
    [new Date(NaN), /holds no time/],
    [1e20, /outside the range/],
    [null, /names no time/],
    [{ year: 2024 }, /names no time/],
  ])('is refused as %p', (input, cause) => expectRefusal(() => asMoment(input), cause));
});

describe('a date', () => {
  it.each<unknown>([
    '2000-03-21',
    '2000/3/21',
    '2000.03.21',
    '20000321',
    '\ufeff2000-03-21\u00a0',
    '２０００／０３／２１',
    Temporal.PlainDate.from('2000-03-21[u-ca=gregory]'),
    Other.PlainDate.from('2000-03-21[u-ca=hebrew]'),
  ])('is read from form %#', (input) => {
    const dates = new BusinessDateService(Clock.fixed('2000-03-21T12:00'));
    expect([dates.isPast(input as never), dates.isFuture(input as never)]).toEqual([false, false]);
    expect(asDate(input)).toBe(24);
  });

  it.each<[unknown, RegExp]>([
    [new Date(0), /toPlainDate\(moment, zone\)/],
    [clock.now(), /toPlainDate\(moment, zone\)/],
    ['2000-03-21T00:00:00Z', /toPlainDate\(moment, zone\)/],
    ['03/04/2000', /ambiguous/],
    ['21.3.00', /ambiguous/],
    ['21032000', /ambiguous/],
    ['2000-13-01', /month must be 1 to 12/],
    ['2000-04-31', /days 1 to 30/],
    ['2000-03/21', /not in a known form/],
    ['+999999-01-01', /outside the range/],
    [undefined, /year first/],
  ])('is refused in form %#', (input, cause) => expectRefusal(() => asDate(input), cause));

  it('comes from a moment through toPlainDate', () => {
    expect(toPlainDate(new Date('2026-08-01T01:06Z'), 'america/montevideo')).toEqual(
      Temporal.PlainDate.from('2026-07-31'),
    );
    expectRefusal(() => toPlainDate(0, undefined as never), /time zone/);
  });
});

describe('a duration', () => {
  it.each<unknown>([
    5_400_000,
    { hours: 1, minutes: 30 },
    'PT90M',
    '\ufeff pt1.5h ',
    Temporal.Duration.from('PT90M'),
    Other.Duration.from('PT90M'),
  ])('is read from form %#', (input) => {
    expect(asDuration(input).toString()).toBe('2024-03-21T13:30:00Z');
  });

  it.each<[unknown, RegExp]>([
    [NaN, /finite/],
    [Infinity, /finite/],
    ['90m', /not ISO 8601/],
    [{ days: 1, hour: 2 }, /"hour" is not a unit/],
    [{ hours: 1.5 }, /whole number/],
    [{ days: null }, /whole number/],
    [{ days: 1, hours: -1 }, /mixed signs/],
    [{}, /empty/],
    [{ years: 1e6 }, /outside the range/],
    [null, /no units/],
  ])('is refused as %p', (input, cause) => expectRefusal(() => asDuration(input), cause));
});

describe('a zone', () => {
  it.each([
    [' europe/BERLIN ', BERLIN],
    ['utc', 'UTC'],
    ['Z', 'UTC'],
    ['+0530', '+05:30'],
    [undefined, 'UTC'],
  ])('%p is %s', (input, name) => expect(asZone(input)).toBe(name));

  it("is the host's only when asked", () => {
    expect(asZone('system')).toBe(Temporal.Now.timeZoneId());
  });

  it.each(['Mars/Olympus', '', '2024-03-21T10:15Z', 2, null])('is refused as %p', (input) => {
    expectRefusal(() => asZone(input), /IANA name/);
  });
});

describe.each<[string, (input: unknown) => unknown]>([
  ['moment', asMoment],
  ['date', asDate],
  ['duration', asDuration],
  ['zone', asZone],
  ['date or moment', (input) => new BusinessDateService(clock).isPast(input as never)],
  ['card', (input) => new CardExpirationService(clock).inspect(input as never)],
])('the %s reader', (_, read) => {
  it('refuses 10 MB by its length alone', () => {
    expect(() => read(`${' '.repeat(10_000_000)}2024-03-21`)).toThrow(/limit is 256 characters/);
  });

  it.each([
    '4111111111111111',
    '4111 1111 1111 1111',
    '4111-11-11 11111111',
    'card 4111:1111:1111:1111',
    '４１１１１１１１１１１１１１１１',
    { '4111111111111111': 1 },
  ])('never repeats the card number %p', (input) => {
    const error = thrownBy(() => read(input));
    expect(error.message).not.toMatch(/[14１４]{4}/);
    expect(error.cause).toBeUndefined();
  });

  it('repeats no more than a short, escaped piece', () => {
    const { message } = thrownBy(() => read(`\u001b[2J\n<b>\u202e${'x'.repeat(200)}`));
    expect(message).toMatch(/^[ -~]+$/);
    expect(message).not.toMatch(/<|x{25}/);
  });

  it('throws only our errors, and never gives NaN', () => {
    const pieces = fc.constantFrom(
      ...'2024 0000 9999 +275760 -271821 02 13 31 09 00 60 - / . : T Z + P D [UTC] [x]'.split(' '),
    );
    const nearlyRight = fc.array(pieces, { maxLength: 12 }).map((parts) => parts.join(''));
    const anything = fc.anything({ withBigInt: true, withDate: true, withNullPrototype: true });
    fc.assert(
      fc.property(fc.oneof(nearlyRight, anything), (input) => {
        let result;
        try {
          result = read(input);
        } catch (error) {
          return error instanceof ClockError;
        }
        return !inspect(result).includes('NaN');
      }),
      { ...SEEDED, numRuns: 3000 },
    );
  });
});
