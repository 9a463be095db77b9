import { readFileSync } from 'node:fs';
import { jest } from '@jest/globals';
import { Temporal } from 'nestjs-clock';
import { type ParseHolidaysOptions, parseHolidays } from 'nestjs-clock/holidays';
import { icalendarFile } from './icalendar-file.js';

const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
beforeEach(() => warn.mockClear());

const daysOf = (file: string, options?: ParseHolidaysOptions) =>
  parseHolidays(file, options).holidays.join(' ');

/** Reads the file twice, and gives the one warning. */
function warningOf(file: string) {
  parseHolidays(file);
  parseHolidays(file);
  expect(warn.mock.calls).toEqual([
    [expect.any(String), { type: 'ClockWarning', code: 'CLOCK_HOLIDAY_FILE' }],
  ]);
  const warning = String(warn.mock.calls[0]?.[0]);
  warn.mockClear();
  return warning;
}

const year = (row: (date: Temporal.PlainDate) => string) =>
  Array.from({ length: 365 }, (_, days) => row(Temporal.PlainDate.from('2025-01-01').add({ days })))
    .filter(Boolean)
    .join('\n');
/** New Year's Day and Christmas Day have the first value, and 14 February the second. */
const csv = (header: string, closed: string, open: string) =>
  `date,name,${header}\n2025-01-01,New Year,${closed}\n2025-02-14,Other,${open}\n2025-12-25,Christmas,${closed}`;
const ics = (closed: string, open: string) =>
  icalendarFile(
    `DTSTART:20250101 SUMMARY:New_Year ${closed}`,
    `DTSTART:20250214 SUMMARY:Other ${open}`,
    `DTSTART:20251225 SUMMARY:Christmas ${closed}`,
  );

describe('a file that holds more than holidays', () => {
  it.each([
    [ics('DESCRIPTION:Public_holiday', 'DESCRIPTION:Observance\\nTo_hide'), "'description'"],
    [ics('SEQUENCE:0', 'DESCRIPTION:Observance\\nTo_hide'), "property 'description'"],
    [ics('CATEGORIES:Bank_holiday', 'CATEGORIES:Season'), "'categories'"],
    [ics('STATUS:CONFIRMED', 'STATUS:TENTATIVE'), "'status'"],
    [ics('SEQUENCE:0', 'LOCATION:Wales').replace('SEQUENCE:0', 'LOCATION:Scotland'), 'regions'],
    [csv('Type', 'National holiday', 'Season'), "column 'Type'"],
    [csv('Notes', '', 'Optional holiday'), "'Notes'"],
    [csv('is holiday', 'TRUE', 'FALSE'), "'is holiday' looks like a flag"],
    [csv('isWorkday', '0', '1'), "'isWorkday'"],
    [csv('bank', 'Closed', 'Open'), "'bank'"],
    [csv("O'Neil\\", 'x', ''), 'flag'],
    [csv('End time', '23:59', '13:00'), "'End time'"],
    [csv('Close', '', '13:00'), "'Close' has times of day"],
    [csv('NYSE', 'Closed', '1 p.m.'), "'NYSE' has times of day"],
    [csv('Start time', '00:00', '13:00'), "'Start time' has times of day"],
    [csv('Hours', '8', '4'), "'Hours' makes some entries shorter"],
    [csv('Duration', '1', '0.5'), "'Duration' makes some entries shorter"],
    [csv('Half day', '', 'x'), 'flag'],
    [csv('isOptional', 'No', 'Yes'), 'flag'],
    [
      '2025-01-01,New Year\n2025-02-14,Other (Not a Public Holiday)\n2025-12-25,Christmas',
      'observances',
    ],
    [
      'date,global,counties\n2025-01-01,True,\n2025-12-25,False,DE-BW\n2025-02-14,False,DE-BY',
      'regions',
    ],
    ['date,location\n2025-01-01,USA\n2025-12-25,USA: Texas\n2025-02-14,USA: Ohio', 'regions'],
    ['Datum,Land\n2025-01-01,alle\n2025-12-25,BW\n2025-02-14,BY', 'regions'],
    [csv('state', 'VIC', 'WA'), "'state' mixes regions"],
    [csv('Regions', '"VIC, WA"', 'WA'), "'Regions' mixes regions"],
    ["2025-01-01,New Year\n2025-02-14,Valentine's Day\n2025-12-25,Christmas", 'observances'],
    ['2025-01-01,New Year\n2025-02-14,Make-up day\n2025-12-25,Christmas', 'working days'],
    ['2025-01-01,New Year,1\n2025-02-14,Other,0\n2025-12-25,Christmas,1', "column '3'"],
  ])('warns of file %#, and offers no code', (file, cause) => {
    const warning = warningOf(file);
    expect(warning).toContain(cause);
    expect(warning).not.toMatch(/=>|classify/);
    parseHolidays(file, { classify: () => 'holiday' });
    expect(warn).not.toHaveBeenCalled();
  });

  it.each([
    [
      ics('DESCRIPTION:National_holiday_-_A_feast', 'DESCRIPTION:Local_holiday_-_A_fair'),
      /property 'description' .*: 'National holiday' \(2\), 'Local holiday' \(1\)\./,
    ],
    [
      `${csv('Region', 'BY', 'BB')}\n2025-08-08,Peace Festival,BY-AU`,
      /column 'Region' .*: 'BY' \(2\), 'BB' \(1\), 'BY-AU' \(1\)\./,
    ],
    [
      ics('CATEGORIES:gesetzlicher_Feiertag', 'CATEGORIES:kein_gesetzlicher_Feiertag'),
      /'categories' .*: 'gesetzlicher Feiertag' \(2\), 'kein gesetzlicher Feiertag' \(1\)\./,
    ],
    [ics('SEQUENCE:1', 'CATEGORIES:Observance'), /: '' \(2\), 'Observance' \(1\)\./],
    [
      `date,state\n${year((date) => (date.day < 3 ? `${String(date)},S${date.dayOfYear}` : ''))}`,
      /regions: ('S\d+' \(1\),? ){20}and others\./,
    ],
  ])('counts the values in file %#', (file, facts) => expect(warningOf(file)).toMatch(facts));

  it('links to a heading of the manual', () => {
    const warning = warningOf(csv('Type', 'Public', 'School'));
    expect(warning).toMatch(/nestjs-clock\/docs\/reference\/holidays\.md#choose-the-entries$/);
    expect(readFileSync('docs/reference/holidays.md', 'utf8')).toContain('# Choose the entries\n');
  });

  it('finds kinds of day under a header in any language', () => {
    const dates = ['01-01', '03-06', '05-09', '07-12', '09-15', '02-02', '04-08', '06-11', '08-14'];
    const rows = dates.map(
      (date, at) => `2025-${date},Päivä ${at},${at < 5 ? 'vapaa' : 'liputus'}`,
    );
    const file = `pvm,nimi,laji\n${rows.join('\n')}`;
    expect(warningOf(file)).toMatch(/'laji' .*: 'vapaa' \(5\), 'liputus' \(4\)/);
  });

  it('names the flag of a file of every day', () => {
    const isOpen = (date: Temporal.PlainDate) => date.dayOfWeek < 6 || date.equals('2025-02-08');
    const file = `日期,放假\n${year((date) => `${String(date)},${isOpen(date) ? 0 : 2}`)}`;
    expect(warningOf(file)).toMatch(/365 days of 2025.*'放假'.*'0' \(262\), '2' \(103\)/);
  });

  it('warns of far too many days', () => {
    const file = year((date) => `${String(date)},${date.dayOfYear === 1 ? 'New Year' : ''}`);
    expect(warningOf(file)).toContain('365 days of 2025');
  });

  it.each([
    [icalendarFile('SUMMARY:Eve DTSTART:20251224T090000 DTEND:20251224T170000'), /in part.*'Eve'/],
    ['2022-12-31\n2023-01-01\n2023-10-01', /of 2022.*from 2023 to 2023/],
    ['2023-01-01\n2023-10-01\n2024-01-01', /of 2024.*from 2023 to 2023/],
    ['start,end\n2025-01-01,2025-01-02\n2025-05-01,2025-05-02', /day after they start/],
    ['start,end\n2025-05-01,2025-05-01 00:00\n2025-12-24,2025-12-26 00:00', /remove their times/],
    [csv('Days', '1', '3'), /'Days' counts days.*column End.*'3' \(1\)/],
    [icalendarFile('DTSTART:20250525 RRULE:FREQ=YEARLY;BYMONTHDAY=25;COUNT=3'), /add BYMONTH/],
  ])('warns of doubtful days in file %#', (file, cause) => {
    expect(warningOf(file)).toMatch(cause);
  });

  it('shows no card number or control character', () => {
    const warning = warningOf(csv('type', 'Public 4111 1111 1111 1111', '\x1b[2J'));
    expect(warning).not.toContain('4111');
    expect(warning).not.toContain('\x1b');
  });
});

it.each([
  csv('country', 'FR', 'FR'),
  csv('notes', 'In observance of the day', 'Substitute day'),
  csv('fixed', 'true', 'false'),
  csv('Long weekend', 'Yes', 'No'),
  csv('Type', 'Fixed', 'Movable'),
  csv('Type', 'Public', '"Public,Bank"'),
  csv('Type', 'Regular Holiday', 'Special Non-working Holiday'),
  csv('Hours', '8', '7.5'),
  'start,end,days\n2025-05-01,2025-05-03,3',
  csv('Reminder Time', '09:00', '17:00'),
  ',date\n0,2025-01-01\n1,2025-05-01\n2,2025-12-25',
  '2025-01-01,Non-working day\n2025-07-03,Independence Day Observance',
  '2024-12-31\n2025-12-31',
  year((date) => (date.dayOfWeek > 5 ? String(date) : '')),
  year((date) =>
    date.dayOfYear % 9 ? '' : `${String(date)},Feast ${date.dayOfYear},día ${date.dayOfWeek}`,
  ),
  ics('STATUS:CONFIRMED', 'DESCRIPTION:Since_1971'),
])('is silent about plain file %#', (file) => {
  parseHolidays(file);
  expect(warn).not.toHaveBeenCalled();
});

describe('classify', () => {
  function entriesOf(file: string) {
    const entries: unknown[] = [];
    parseHolidays(file, {
      classify: (name, { date, fields }) => void entries.push([name, String(date), fields]),
    });
    return entries;
  }

  it('gets each row by its headers', () => {
    expect(entriesOf('Date,Name,,State\n2025-01-01,Feast,a,WA\n2025-01-01,Feast,,SA')).toEqual([
      ['Feast', '2025-01-01', { Date: '2025-01-01', Name: 'Feast', 3: 'a', State: 'WA' }],
      ['Feast', '2025-01-01', { Date: '2025-01-01', Name: 'Feast', 3: '', State: 'SA' }],
    ]);
  });

  it("gets an event's properties, for each of its days", () => {
    const fields = { summary: 'Feast', dtstart: '2025-01-01', duration: 'P2D', categories: 'a,b' };
    const file = icalendarFile(
      'SUMMARY:Feast DTSTART;VALUE=DATE:20250101 DURATION:P2D CATEGORIES:a,b',
    );
    expect(entriesOf(file)).toEqual([
      ['Feast', '2025-01-01', fields],
      ['Feast', '2025-01-02', fields],
    ]);
  });

  it('is asked once about an entry if it reads no date', () => {
    const classify = jest.fn(() => 'holiday' as const);
    parseHolidays(icalendarFile('DTSTART:20250101 DURATION:P3D'), { classify });
    expect(classify).toHaveBeenCalledTimes(1);
  });

  it('makes a working day of a timed event', () => {
    const file = icalendarFile('DTSTART:20250126T090000 DTEND:20250126T180000');
    expect(parseHolidays(file, { classify: () => 'working-day' }).workingDays.join()).toBe(
      '2025-01-26',
    );
  });

  it.each([
    'date,nom_jour_ferie,zones\n2025-12-25,Noël,Métropole et Alsace-Moselle',
    'date,countryName,holiday\n2025-12-25,République française,Noël',
    'Datum,Feiertag,Anmerkung\n2025-12-25,Noël,Ein langer Text',
  ])('gets the name from file %#', (file) => {
    expect(entriesOf(file)).toEqual([['Noël', '2025-12-25', expect.anything()]]);
  });
});

describe('CSV', () => {
  it.each([
    'Start Date,End Date\n2025-01-28,2025-01-30',
    'name,to,from\nFeast,30/01/2025,28/01/2025',
    'Datum von;Datum bis\n28.01.2025;29.01.2025\n30.01.2025;',
    'Beginnt am,Beginnt um,Endet am,Endet um\n28.1.2025,00:00:00,31.1.2025,00:00:00',
    'start,end\n2025-01-28 00:00,2025-01-31 00:00',
    'date,endDate\n2025-01-28T00:00:00Z,2025-01-30T23:59:59Z',
    'Start Date,Start Time,End Date,End Time\n1/28/2025,12:00:00 AM,1/31/2025,12:00:00 AM',
  ])('reads the range in file %#', (file) => {
    expect(daysOf(file)).toBe('2025-01-28 2025-01-29 2025-01-30');
  });

  it.each([
    'Source: the bank;\n;\n1) By law 2.516, of 1998.;',
    '* Closes at noon',
    ';Source: the bank',
    'These dates may change without notice',
  ])('skips the footnote %j', (note) => {
    expect(daysOf(`Date;Name\n2025-12-25;Christmas\n${note}`)).toBe('2025-12-25');
  });

  it.each([
    ['start,end\n2025-01-28,2025-01-27', /line 2.*ends before it starts/],
    ['start,end\n2025-01-28,2025-01-29\n2025-02-01,TBD', /line 3.*"TBD"/],
    ['start,end\n2025-01-28,9999-01-01', /over 100000 days/],
    ['date,moved to\n2025-01-26,2025-01-27', /two different dates/],
    ['2025-01-01\n* A note\n2025-12-25', /line 2/],
    ['2025-01-01\n25 Dec', /line 2/],
    ['2025-01-01\n*2025-12-25', /line 2/],
    ['name,date\nFeast,2025-01-01\nBirthday of Martin Luther King Jr.,', /line 3/],
    ['["2025-01-01","2025-05-01","2025-12-25"]', /JSON/],
    ['[20250101,20250501,20251225]\n', /JSON/],
    ['{"days":["2025-01-01","2025-05-01","2025-12-25"]}', /JSON/],
    ["const days = ['2025-01-01', '2025-05-01', '2025-12-25'];", /JSON/],
  ])('refuses file %#', (file, cause) => expect(() => parseHolidays(file)).toThrow(cause));
});
