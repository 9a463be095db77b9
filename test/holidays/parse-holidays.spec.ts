import {
  BusinessCalendar,
  CalendarRangeError,
  ClockConfigError,
  InvalidTimeError,
} from 'nestjs-clock';
import { type ParseHolidaysOptions, parseHolidays } from 'nestjs-clock/holidays';

const daysOf = (content: string | Uint8Array, options?: ParseHolidaysOptions) =>
  parseHolidays(content, options).holidays.join(' ');

function expectRefusal(content: string | Uint8Array, cause: RegExp) {
  expect(() => parseHolidays(content)).toThrow(InvalidTimeError);
  expect(() => parseHolidays(content)).toThrow(cause);
}

/** Each event's lines are split by spaces. */
const ics = (...events: string[]) =>
  [
    'BEGIN:VCALENDAR',
    ...events.flatMap((event) =>
      event.startsWith('X-') ? event : `BEGIN:VEVENT SUMMARY:Feast ${event} END:VEVENT`.split(' '),
    ),
    'END:VCALENDAR',
  ].join('\r\n');
const DAY = 'DTSTART;VALUE=DATE:20251224';

describe('iCalendar', () => {
  it.each<[string, string[], string]>([
    ['several days', [`${DAY} DTEND;VALUE=DATE:20251227`], '2025-12-24 2025-12-25 2025-12-26'],
    ['no end', [DAY], '2025-12-24'],
    ['a date with no VALUE', ['DTSTART:20251224 DTEND:20251224'], '2025-12-24'],
    ['a duration', [`${DAY} DURATION:P2D`], '2025-12-24 2025-12-25'],
    ['a cancelled event', [DAY, 'DTSTART;VALUE=DATE:20250101 STATUS:CANCELLED'], '2025-12-24'],
    [
      'local midnights',
      ['DTSTART;TZID=Tokyo:20251224T000000 DTEND;TZID=Tokyo:20251225T000000'],
      '2025-12-24',
    ],
    ['an end at 23:59', ['DTSTART:20251224T000000Z DTEND:20251224T235959Z'], '2025-12-24'],
    [
      "UTC times and the file's zone",
      ['X-WR-TIMEZONE:Europe/Berlin', 'DTSTART:20250329T230000Z DTEND:20250330T220000Z'],
      '2025-03-30',
    ],
    ['part of a day', ['DTSTART:20251224T120000 DTEND:20251226T120000'], '2025-12-25'],
    ['only part of a day', ['DTSTART:20251224T120000 DTEND:20251224T170000'], ''],
    [
      'a rule with an exception and an extra date',
      [`${DAY} RRULE:FREQ=YEARLY;COUNT=3 EXDATE;VALUE=DATE:20261224 RDATE;VALUE=DATE:20260102`],
      '2025-12-24 2026-01-02 2027-12-24',
    ],
    [
      'a rule by weekday, to a date',
      ['DTSTART;VALUE=DATE:20251127 RRULE:FREQ=YEARLY;BYMONTH=11;BYDAY=4TH;UNTIL=20261126'],
      '2025-11-27 2026-11-26',
    ],
    [
      'a rule that ends in UTC',
      [
        'DTSTART;TZID=Asia/Tokyo:20250101T000000 DURATION:P1D RRULE:FREQ=YEARLY;UNTIL=20251231T150000Z',
      ],
      '2025-01-01 2026-01-01',
    ],
    [
      'a moved and a cancelled occurrence',
      [
        `UID:a ${DAY} RRULE:FREQ=YEARLY;COUNT=3`,
        'UID:a RECURRENCE-ID;VALUE=DATE:20261224 DTSTART;VALUE=DATE:20261228',
        'UID:a RECURRENCE-ID;VALUE=DATE:20271224 DTSTART;VALUE=DATE:20271224 STATUS:CANCELLED',
      ],
      '2025-12-24 2026-12-28',
    ],
    [
      'an endless rule beside listed events',
      [`${DAY} RRULE:FREQ=YEARLY`, 'DTSTART;VALUE=DATE:20260403'],
      '2025-12-24 2026-04-03 2026-12-24',
    ],
    ['a rule of no real day', [`${DAY} RRULE:FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=30`], '2025-12-24'],
    [
      "Outlook's last Monday",
      ['DTSTART:20250526 RRULE:FREQ=YEARLY;COUNT=2;BYDAY=MO;BYMONTH=5;BYSETPOS=-1'],
      '2025-05-26 2026-05-25',
    ],
    [
      'a leap day',
      ['DTSTART;VALUE=DATE:20240229 RRULE:FREQ=YEARLY;UNTIL=20290101'],
      '2024-02-29 2028-02-29',
    ],
  ])('reads %s', (_, events, days) => expect(daysOf(ics(...events))).toBe(days));

  it('reads lines that end in spaces', () => {
    expect(daysOf(ics(DAY).replaceAll('\r', ' \r'))).toBe('2025-12-24');
  });

  it.each(['', '\r\nEND:VCALENDAR'])(
    "reads an event after the end, in the file's zone %#",
    (end) => {
      const added = 'BEGIN:VEVENT\r\nDTSTART:20251230T230000Z\r\nDURATION:P1D\r\nEND:VEVENT';
      const file = `${ics('X-WR-TIMEZONE:Europe/Berlin', DAY)}\r\n${added}${end}`;
      expect(daysOf(file)).toBe('2025-12-24 2025-12-31');
    },
  );

  it('ends a file of endless rules in 2099', () => {
    expect(parseHolidays(ics(`${DAY} RRULE:FREQ=YEARLY`)).years).toEqual([2025, 2099]);
  });

  it.each<[string, RegExp]>([
    [ics(DAY, 'DTEND:20251224'), /event 2, "Feast".*no DTSTART/],
    [ics('DTSTART;VALUE=DATE:20250230'), /event 1.*days 1 to 28/],
    [ics(`${DAY} DTEND;VALUE=DATE:20251201`), /ends before it starts/],
    [ics(`${DAY} DTEND;VALUE=DATE:99991201`), /over 100000 days/],
    [ics('DTSTART:20251223T230000Z DTEND:20251224T230000Z'), /depend on a zone/],
    [ics(`${DAY} RRULE:FREQ=SECONDLY`), /event 1.*days, weeks/],
    [ics(`${DAY} RRULE:FREQ=DAILY;BYMONTH=2;BYMONTHDAY=30`), /never occurs/],
    [ics(`${DAY} RRULE:FREQ=DAILY;COUNT=999999999`), /too long/],
    [ics(`${DAY} RRULE:FREQ=DAILY;INTERVAL=999999999`), /too long/],
    [ics(`${DAY} RRULE:FREQ=MONTHLY;BYDAY=MO;BYSETPOS=-1;COUNT=4000`), /too long/],
    [`2025-01-01,a\n${'#\n'.repeat(100_001)}`, /differ in width/],
    [ics(`${DAY} RRULE:FREQ=YEARLY;BYDAY=MO;BYSETPOS=3`), /BYSETPOS/],
    [ics(`${DAY} EXRULE:FREQ=YEARLY`), /EXRULE/],
    [ics(`${DAY} nonsense`), /line 5/],
    [ics(DAY).replace('END:VCALENDAR', ''), /cut short/],
    [ics(), /no events/],
  ])('refuses file %#', expectRefusal);
});

describe('CSV', () => {
  const CLEAN = 'date,name\n2025-01-02,Fête\n2025-12-25,Noël\n';
  const utf16 = Buffer.from(`\ufeff${CLEAN}`, 'utf16le');

  it.each<string | Uint8Array>([
    CLEAN,
    ...[';', '\t', '|', ', '].map((separator) => CLEAN.replaceAll(',', separator)),
    ...['\r\n', '\r', '\n\n,\n'].map((end) => CLEAN.replaceAll('\n', end)),
    ...[Buffer.from(`\ufeff${CLEAN}`), Buffer.from(CLEAN, 'latin1'), Buffer.from(CLEAN, 'utf16le')],
    ...[utf16, Buffer.from(utf16).swap16()],
    `Holidays 2025\nOffice,Paris\n\n${CLEAN}# checked`,
    `sep=;\n${CLEAN.replaceAll(',', ';')}`,
    '1,Thursday,Fête,02/01/2025\n2,Thursday,Noël,25/12/2025',
    'Fête,1/2/2025 12:00:00 AM\nNoël,12/25/2025 12:00:00 AM',
    '"January 2, 2025",Fête\n25-Dec-2025,"Noël"',
    'Country,Holiday name,Date\nFrance (metropolitan),Fête,2025年1月2日\nFrance (metropolitan),Noël,20251225',
  ])('reads variant %# as the clean file', (content) => {
    const names: string[] = [];
    const classify = (name: string) => (names.push(name), 'holiday' as const);
    expect([daysOf(content, { classify }), names]).toEqual([
      '2025-01-02 2025-12-25',
      ['Fête', 'Noël'],
    ]);
  });

  it.each([
    ['8cb393fa', '元日'],
    ['b4babdda', '春节'],
    ['bcb3b3af', '설날'],
  ])('tells the code page of %s', (hex, name) => {
    const content = Buffer.concat([Buffer.from('2025/1/1,'), Buffer.from(hex, 'hex')]);
    expect(daysOf(content, { classify: (read) => (read === name ? 'holiday' : 'ignore') })).toBe(
      '2025-01-01',
    );
  });

  it.each(['Fête', '元日', 'Новый год', 'Fête 🎉'])(
    'keeps %s beside a Windows-1252 byte',
    (name) => {
      const content = Buffer.concat([
        Buffer.from(`2025-01-01,${name}\n`),
        Buffer.from('2025-12-31,Year\x92s end', 'latin1'),
      ]);
      const names: string[] = [];
      parseHolidays(content, { classify: (read) => void names.push(read) });
      expect(names).toEqual([name, 'Year’s end']);
    },
  );

  it('reads dates in an unknown code page, but classifies no names', () => {
    const content = Buffer.concat([
      Buffer.from('2025-01-01,'),
      Buffer.from('cdeee2fbe920e3eee4', 'hex'),
    ]);
    expect(daysOf(content)).toBe('2025-01-01');
    expect(() => daysOf(content, { classify: () => 'holiday' })).toThrow(/encoding cannot be told/);
  });

  it('takes dateOrder for a column that allows both', () => {
    expect(daysOf('03/04/2025', { dateOrder: 'day-first' })).toBe('2025-04-03');
    expect(daysOf('03/04/2025', { dateOrder: 'month-first' })).toBe('2025-03-04');
  });

  it.each<[string | Uint8Array, RegExp]>([
    ['01/01/2025\n03/04/2025', /line 2.*dateOrder/],
    ['25/12/2025\n12/26/2025', /line 2.*line 1 day first/],
    ['date\n25/12/25', /line 2.*two digits/],
    [`${CLEAN}2025-02-30,X`, /line 4.*days 1 to 28/],
    [`${CLEAN}TBD,X`, /line 4.*"TBD"/],
    [`${CLEAN},X`, /line 4/],
    ['date,name\nTBD,X\n2025-01-01,Y', /line 2.*"TBD"/],
    ['2025-1,X\n2025-01-01,Y', /line 1/],
    [`${CLEAN}2025-12-24 14:00,X`, /line 4.*time of day/],
    [`${CLEAN}2025-05-01,"X\n2025-06-01,Y`, /line 4.*quotation mark/],
    ['2025-01-28,2025-02-04,X', /line 1.*two different dates/],
    ['date,name\n45658,X', /line 2.*day numbers/],
    ['./holidays.csv', /not a path or URL/],
    ['', /empty/],
    [Buffer.from('PK\x03\x04\0\0\xff\0', 'latin1'), /not text/],
    [new Uint8Array(10_000_001), /over 10 MB/],
  ])('refuses file %#', expectRefusal);
});

it("classifies by name, and gives what of and with take, for the file's years", () => {
  const kinds = { Off: 'holiday', Work: 'working-day', Note: 'ignore' } as const;
  const classify = (name: string) => kinds[name as keyof typeof kinds];
  const days = parseHolidays('2025-01-31,Off\n2025-01-26,Work\n2026-02-16,Note', { classify });
  for (const calendar of [BusinessCalendar.of(days), BusinessCalendar.of().with(days)]) {
    const dates = ['2025-01-31', '2025-01-26', '2026-02-16'];
    expect(dates.map((date) => calendar.isBusinessDay(date))).toEqual([false, true, true]);
  }
  expect(() => BusinessCalendar.of(days).next('2026-12-31')).toThrow(CalendarRangeError);
});

it.each([{ classify: () => 'off' }, { classify: 5 }, { dateOrder: 'dmy' }, { order: 1 }])(
  'refuses the options %#',
  (options) =>
    expect(() => parseHolidays('2025-01-01', options as never)).toThrow(ClockConfigError),
);
