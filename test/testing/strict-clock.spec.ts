import { StrictClock, TestClockError } from 'nestjs-clock/testing';

it('plays its script in its zone', () => {
  const clock = new StrictClock(['2024-01-01T00:00', 0], 'Europe/Berlin');
  expect([clock.now(), clock.now()].map(String)).toEqual([
    '2023-12-31T23:00:00Z',
    '1970-01-01T00:00:00Z',
  ]);
  clock.verify();
});

it('throws on an extra read, and again in verify() in case that was caught', () => {
  const clock = new StrictClock([]);
  expect(() => clock.today()).toThrow(TestClockError);
  expect(() => clock.verify()).toThrow(/read 1 time\(s\), but its script has 0/);
});

it('names the first unread moment', () => {
  const clock = new StrictClock([0, 1000]);
  clock.now();
  expect(() => clock.verify()).toThrow(/1 of 2 moments unread, from 1970-01-01T00:00:01Z/);
});
