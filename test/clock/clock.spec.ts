import { jest } from '@jest/globals';
import fc from 'fast-check';
import { Clock, ClockConfigError, InvalidTimeError, Temporal } from 'nestjs-clock';
import { DAY, SEEDED, epochMillis, zones } from '../property.js';

const BERLIN = 'Europe/Berlin';
const readingsOf = (clock: Clock) => [
  clock.today().toString(),
  clock.zonedNow().toString(),
  clock.epochMillis(),
  clock.toDate().toISOString(),
  clock.snapshot().now().toString(),
  clock.withZone('UTC').today().toString(),
];
const MONTEVIDEO_READINGS = [
  '2026-07-31',
  '2026-07-31T22:06:00-03:00[America/Montevideo]',
  1_785_546_360_000,
  '2026-08-01T01:06:00.000Z',
  '2026-08-01T01:06:00Z',
  '2026-08-01',
];

afterEach(() => {
  jest.restoreAllMocks();
});

describe('every reading derives from now()', () => {
  const instant = Temporal.Instant.from('2026-08-01T01:06Z');

  it('on a fixed clock', () => {
    expect(readingsOf(Clock.fixed(instant, 'America/Montevideo'))).toEqual(MONTEVIDEO_READINGS);
  });

  it('on a subclass', () => {
    class OneMethod extends Clock {
      now = () => instant;
    }
    expect(readingsOf(new OneMethod('America/Montevideo'))).toEqual(MONTEVIDEO_READINGS);
  });

  it('under a spy, even after the date was cached', () => {
    const clock = Clock.system('America/Montevideo');
    clock.today();
    jest.spyOn(clock, 'now').mockReturnValue(instant);
    expect(readingsOf(clock)).toEqual(MONTEVIDEO_READINGS);
  });
});

it('follows the machine, either way', () => {
  const clock = Clock.system();
  const machine = jest.spyOn(Date, 'now');
  for (const millis of [5, 5, 6, 4]) {
    machine.mockReturnValue(millis);
    expect(clock.epochMillis()).toBe(millis);
  }
});

it('gives a fresh Date each time', () => {
  const clock = Clock.fixed(0);
  clock.toDate().setTime(5);
  expect(clock.toDate().getTime()).toBe(0);
});

it('plays a sequence, then stays at its end', () => {
  const clock = Clock.sequence(['2021-05-04T14:54:01Z', '2022-12-07T18:32:05Z']);
  expect([clock.now(), clock.now(), clock.now()].map(String)).toEqual([
    '2021-05-04T14:54:01Z',
    '2022-12-07T18:32:05Z',
    '2022-12-07T18:32:05Z',
  ]);
});

it('keeps wrappers live and a snapshot still', () => {
  let millis = 1500;
  const base = Clock.from(() => millis, BERLIN);
  const wrappers = [Clock.offset(base, -200), Clock.tick(base, 1000), base.snapshot()];
  const tokyo = base.withZone('Asia/Tokyo');
  millis = 2500;
  expect([...wrappers, tokyo].map((clock) => clock.epochMillis())).toEqual([
    2300, 2000, 1500, 2500,
  ]);
  expect(wrappers.map((clock) => clock.zone)).toEqual([BERLIN, BERLIN, BERLIN]);
});

it.each([
  [{ days: 1 }, '2024-03-31T12:00:00'],
  [{ hours: 24 }, '2024-03-31T13:00:00'],
  ['-P1M', '2024-02-29T12:00:00'],
])('offsets noon before summer time by %p to %s', (duration, local) => {
  const clock = Clock.offset(Clock.fixed('2024-03-30T12:00', BERLIN), duration);
  expect(clock.zonedNow().toPlainDateTime().toString()).toBe(local);
});

it.each([
  ['2024-08-15T10:14:59.9', { minutes: 5 }, '2024-08-15T10:10:00'],
  ['1969-12-31T10:14:59.9', 1000, '1969-12-31T10:14:59'],
  ['2024-03-31T23:30', { days: 1 }, '2024-03-31T00:00:00'],
  ['2024-08-18T23:30', { weeks: 1 }, '2024-08-12T00:00:00'],
  ['2024-08-15T10:14', { months: 3 }, '2024-07-01T00:00:00'],
  ['2024-08-15T10:14', { years: 1 }, '2024-01-01T00:00:00'],
])('cuts %s down by %p to %s', (now, step, local) => {
  const clock = Clock.tick(Clock.fixed(now, BERLIN), step);
  expect(clock.zonedNow().toPlainDateTime().toString()).toBe(local);
});

it.each([
  [() => Clock.tick(Clock.system(), 0), InvalidTimeError],
  [() => Clock.tick(Clock.system(), '-P1D'), InvalidTimeError],
  [() => Clock.tick(Clock.system(), 'P1DT1H'), InvalidTimeError],
  [() => Clock.sequence([]), InvalidTimeError],
  [() => Clock.sequence([0, 'soon']), InvalidTimeError],
  [() => Clock.sequence('2024-01-01' as never), InvalidTimeError],
  [() => Clock.from(() => NaN).now(), InvalidTimeError],
  [() => Clock.system().withZone(undefined as never), InvalidTimeError],
  [() => Clock.from(0 as never), ClockConfigError],
  [() => Clock.offset({} as never, 1), ClockConfigError],
])('refuses %s', (make, error) => expect(make).toThrow(error));

describe('the cached today() equals the uncached', () => {
  function expectAgreement(zone: string, moments: number[]) {
    const clock = Clock.sequence(moments, zone);
    const uncached = (millis: number) =>
      Temporal.Instant.fromEpochMilliseconds(millis).toZonedDateTimeISO(zone).toPlainDate();
    expect(moments.map(() => clock.today())).toEqual(moments.map(uncached));
  }

  it('around midnights and transitions, moving either way', () => {
    const nearby = fc
      .tuple(fc.integer({ min: -52, max: 52 }), fc.constantFrom(-1, 0, 1))
      .map(([halfHours, millis]) => (halfHours * DAY) / 48 + millis);
    fc.assert(
      fc.property(zones, epochMillis, fc.array(nearby, { minLength: 30 }), (zone, at, steps) => {
        const start = Clock.fixed(at, zone).zonedNow();
        const anchor = (start.getTimeZoneTransition('next') ?? start.startOfDay())
          .epochMilliseconds;
        expectAgreement(
          zone,
          steps.map((step) => anchor + step),
        );
      }),
      SEEDED,
    );
  });

  it.each([
    ['a date that comes back', 'America/St_Johns', '2006-10-29T02:31Z'],
    ['a date that is skipped', 'Pacific/Apia', '2011-12-30T10:00Z'],
  ])('across %s', (_, zone, transition) => {
    const moments = [-61_000, -30_000, -1, 0, 1, 3_539_999, 3_540_000].map(
      (step) => Date.parse(transition) + step,
    );
    expectAgreement(zone, [...moments, ...moments.toReversed()]);
  });
});
