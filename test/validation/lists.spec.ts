import { Test } from '@nestjs/testing';
import { Transform, plainToInstance } from 'class-transformer';
import { validateSync } from 'class-validator';
import { Clock, ClockModule } from 'nestjs-clock';
import { IsInstant, IsPast, IsPlainDate, MinAge } from 'nestjs-clock/validation';

const EACH = { each: true };

let readings = 0;
const clock = Clock.from(() => {
  readings++;
  return '2027-07-01T12:00Z';
}, 'Europe/Berlin');

let app: { close(): Promise<void> };
beforeAll(async () => {
  app = await Test.createTestingModule({ imports: [ClockModule.forRoot({ clock })] }).compile();
});
afterAll(() => app.close());

const messagesOf = (dto: object) =>
  validateSync(dto).flatMap((error) => Object.values(error.constraints ?? {}));

describe('@MinAge on a list', () => {
  class Party {
    @IsPlainDate(EACH)
    @MinAge(18, EACH)
    born!: unknown[];
  }
  const check = (...born: string[]) => messagesOf(plainToInstance(Party, { born }));
  const TOO_YOUNG = 'each value in born must be a date of birth at least 18 years ago';

  it.each([
    [[], []],
    [['1950-01-01', '2009-07-01', '1980-05-05'], []],
    [['2009-07-02', '1950-01-01'], [TOO_YOUNG]],
    [['1950-01-01', '2009-07-02', '1980-05-05'], [TOO_YOUNG]],
    [['1950-01-01', '2030-01-01'], [TOO_YOUNG]],
    [['1000-01-01', '1950-01-01'], []],
    [['1950-01-01', '0999-12-31'], [expect.stringContaining('the year is before 1000')]],
  ])('%j gives %j', (born, messages) => {
    expect(check(...born)).toEqual(messages);
  });

  it('reads the clock once', () => {
    readings = 0;
    check('1950-01-01', '1960-01-01', '1970-01-01');
    expect(readings).toBe(1);
  });
});

describe('@IsPast on each item', () => {
  class History {
    @IsPast(EACH)
    days: unknown;

    constructor(days: unknown) {
      this.days = days;
    }
  }
  const PAST = '2027-06-30';
  const FUTURE = '2027-07-02';

  it.each<[string, (last: string) => unknown]>([
    ['an array', (last) => [PAST, PAST, last]],
    ['an array with a gap', (last) => Object.assign([PAST], { 2: last })],
    ['a Set', (last) => new Set([PAST, last])],
    ['a Map', (last) => new Map(Object.entries({ first: PAST, last }))],
    ['a single value', (last) => last],
  ])('checks %s to its end', (_, listWith) => {
    expect(messagesOf(new History(listWith(PAST)))).toEqual([]);
    expect(messagesOf(new History(listWith(FUTURE)))).toEqual([
      'each value in days must be in the past',
    ]);
    expect(messagesOf(new History(listWith('soon')))).toEqual([
      expect.stringContaining('Cannot read "soon"'),
    ]);
  });

  it('checks a list anew after it has changed', () => {
    const days = [PAST];
    const history = new History(days);
    expect(messagesOf(history)).toEqual([]);
    days.push(FUTURE);
    expect(messagesOf(history)).toHaveLength(1);
  });
});

it("reads a list in a subclass's zone, and the next field in its own", () => {
  class Calls {
    @IsInstant(EACH) starts!: unknown[];
    @IsInstant(EACH) ends!: unknown[];
  }
  class InTokyo extends Calls {
    @IsInstant({ ...EACH, zone: 'Asia/Tokyo' }) override starts: unknown[] = [];
  }
  const times = ['2027-07-01T09:00', '2027-07-01T09:00Z', 0];
  const { starts, ends } = plainToInstance(InTokyo, { starts: times, ends: times });
  expect(starts.join(' ')).toBe('2027-07-01T00:00:00Z 2027-07-01T09:00:00Z 1970-01-01T00:00:00Z');
  expect(ends.join(' ')).toBe('2027-07-01T07:00:00Z 2027-07-01T09:00:00Z 1970-01-01T00:00:00Z');
});

it("keeps what the app's own transform did to a list that a subclass reads again", () => {
  class Calls {
    @IsInstant(EACH)
    @Transform(({ value }: { value: unknown[] }) => value.reverse().slice(1))
    times!: unknown[];
  }
  class InTokyo extends Calls {
    @IsInstant({ ...EACH, zone: 'Asia/Tokyo' }) override times: unknown[] = [];
  }
  const times = ['2027-07-01T09:00', '2027-07-01T10:00', '2027-07-01T11:00'];
  const calls = plainToInstance(InTokyo, { times });
  expect(calls.times.join(' ')).toBe('2027-07-01T01:00:00Z 2027-07-01T00:00:00Z');
});
