// This file must not import nestjs-clock/testing: it proves that the set-up gives every test file
// the tester.
import { Temporal } from 'nestjs-clock';
import { Temporal as Other } from 'temporal-polyfill/implementation';

it.each([
  ['Instant', '2024-01-01T00:00Z', '2024-01-01T00:00:00.000000001Z'],
  ['ZonedDateTime', '2024-01-01[Europe/Berlin]', '2024-01-01[Europe/Paris]'],
  ['PlainDateTime', '2024-01-01T00:00', '2024-01-01T00:01'],
  ['PlainDate', '2024-01-01', '2024-01-02'],
  ['PlainTime', '10:00', '10:01'],
  ['PlainYearMonth', '2024-01', '2024-02'],
  ['PlainMonthDay', '01-01', '01-02'],
  ['Duration', 'P1D', 'PT24H'],
] as const)('tells two values of %s apart', (type, one, another) => {
  const value = Temporal[type].from(one);
  expect(value).toEqual(Temporal[type].from(one));
  expect(value).toEqual(Other[type].from(one));
  expect(value).not.toEqual(Temporal[type].from(another));
  expect([{ value }]).not.toStrictEqual([{ value: Temporal[type].from(another) }]);
  expect({ value }).not.toMatchObject({ value: Temporal[type].from(another) });
});

it('leaves other values and matchers alone', () => {
  const date = Temporal.PlainDate.from('2024-01-01');
  expect(date).toEqual(expect.any(Temporal.PlainDate));
  expect(date).not.toEqual('2024-01-01');
  expect(date).not.toEqual({});
});
