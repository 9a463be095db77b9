// A service that was moved to Clock.system() keeps its old tests, which mock Date in these ways.
import { jest } from '@jest/globals';
import { Clock } from 'nestjs-clock';

const RealDate = Date;
const realNow = Date.now;
const MILLIS = 1_587_463_200_000;
const fixed = new Date(MILLIS);
const spyOnDate = () => jest.spyOn(globalThis, 'Date');

/** Jest's own code needs the real Date back before it compares anything. */
function whileMocked<Result>(mock: () => unknown, read: () => Result) {
  try {
    mock();
    return read();
  } finally {
    jest.restoreAllMocks();
    jest.useRealTimers();
    globalThis.Date = RealDate;
    Date.now = realNow;
  }
}

it.each<[string, () => unknown]>([
  ['a spy that gives one date', () => spyOnDate().mockImplementation(() => fixed)],
  ['a jest.fn in its place', () => (globalThis.Date = jest.fn(() => fixed) as never)],
  ['a spy on now', () => jest.spyOn(Date, 'now').mockReturnValue(MILLIS)],
  ['a now that gives a Date', () => (Date.now = () => fixed as never)],
  ['a now that gives a fraction', () => (Date.now = () => MILLIS + 0.5)],
  ['a now that gives text', () => (Date.now = () => '2020-04-21T10:00:00Z' as never)],
  ['fake timers', () => jest.useFakeTimers({ now: MILLIS })],
])('follows %s', (_, mock) => {
  const clock = Clock.system();
  const read = () => [clock.toDate().getTime(), Clock.system().epochMillis()];
  expect(whileMocked(mock, read)).toEqual([MILLIS, MILLIS]);
});

it.each<[string, () => unknown]>([
  ['a bare spy', spyOnDate],
  ['a spy that gives text', () => spyOnDate().mockImplementation(() => 'today' as never)],
  ['a now that was reset', () => (Date.now = jest.fn<() => number>())],
])("reads the machine's time under %s", (_, mock) => {
  const before = Date.now();
  const millis = whileMocked(mock, () => {
    Clock.system().toDate();
    return Clock.system().epochMillis();
  });
  expect(millis).toBeGreaterThanOrEqual(before);
  expect(millis).toBeLessThanOrEqual(Date.now());
});

it('hands on a mock that has only the method which the service calls', () => {
  const mock = () => spyOnDate().mockImplementation(() => ({ toISOString: () => 'then' }) as Date);
  expect(whileMocked(mock, () => Clock.system().toDate().toISOString())).toBe('then');
});

it("gives a bare spy's first and only instance", () => {
  const spy = spyOnDate();
  const [date, instances] = whileMocked(
    () => spy,
    () => [Clock.system().toDate(), [...spy.mock.instances]] as const,
  );
  expect(instances.map((instance) => instance === date)).toEqual([true]);
});

it.each<[string, () => unknown]>([
  ['a spy that answers once', () => spyOnDate().mockImplementationOnce(() => fixed)],
  [
    'a subclass that fixes only the form with no arguments',
    () =>
      (globalThis.Date = class extends RealDate {
        constructor(value: number = MILLIS) {
          super(value);
        }
      } as never),
  ],
])('gives the date of %s', (_, mock) => {
  expect(whileMocked(mock, () => Clock.system().toDate().getTime())).toBe(MILLIS);
});
