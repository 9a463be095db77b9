import { Clock, ParseInstantPipe, Temporal } from 'nestjs-clock';

const read = (text: string, zone = 'UTC') =>
  new ParseInstantPipe({}, Clock.system(zone)).transform(text)?.toString();

function outcomeOf(action: () => unknown) {
  try {
    return String(action());
  } catch {
    return 'refused';
  }
}

it.each([
  ['Europe/Berlin', '1893-01-01'],
  ['Europe/Berlin', '2024-01-01'],
  ['America/Santiago', '2400-01-01'],
  ['Africa/Cairo', '9998-01-01'],
  ['America/Sao_Paulo', '2017-01-01'],
  ['America/Toronto', '1919-01-01'],
  ['Australia/Lord_Howe', '2024-01-01'],
  ['Pacific/Apia', '2011-06-01'],
  ['Africa/Monrovia', '1971-01-01'],
])('reads the times around the clock changes of %s from %s as Temporal does', (zone, from) => {
  let change = Temporal.PlainDate.from(from).toZonedDateTime(zone);
  for (let count = 0; count < 2; count++) {
    change = change.getTimeZoneTransition('next') ?? change;
    const offsets = ['', 'Z', change.offset, change.subtract({ seconds: 1 }).offset];
    for (let minutes = -120; minutes <= 120; minutes += 15) {
      const local = change.toPlainDateTime().add({ minutes }).toString();
      for (const text of [local.slice(0, 10), ...offsets.map((offset) => local + offset)]) {
        const zoned = `${text}[${zone}]`;
        const expected = outcomeOf(() => Temporal.ZonedDateTime.from(zoned).toInstant());
        expect([zoned, outcomeOf(() => read(zoned))]).toEqual([zoned, expected]);
      }
      expect(read(local, zone)).toBe(read(`${local}[${zone}]`));
    }
  }
});

it.each([
  '1969-12-31T23:59:59.000000001Z',
  '2024-03-21T101530,5-0330',
  '2024-03-21T10+05',
  '2024-03-21T10:15+05:30:15',
  '2024-03-21T10:15+05:3015',
  '2024-03-21T10:15+24:00',
  '2024-03-21T10:15+01:60',
  '+275760-09-12T23:00Z',
  '+275760-09-12T23:00-05:00',
])('reads %s as Temporal does', (text) => {
  expect(outcomeOf(() => read(text))).toBe(outcomeOf(() => Temporal.Instant.from(text)));
});

it.each([
  ['Asia/Kolkata', '2024-07-01T06:30:00Z'],
  ['Asia/Calcutta', '2024-07-01T06:30:00Z'],
  ['US/Eastern', '2024-07-01T16:00:00Z'],
  ['america/port-au-prince', '2024-07-01T16:00:00Z'],
  ['AMERICA/ARGENTINA/BUENOS_AIRES', '2024-07-01T15:00:00Z'],
  ['Etc/GMT+5', '2024-07-01T17:00:00Z'],
  ['Japan', '2024-07-01T03:00:00Z'],
  ['!Europe/Berlin', '2024-07-01T10:00:00Z'],
  ['utc', '2024-07-01T12:00:00Z'],
  ['-03:30', '2024-07-01T15:30:00Z'],
  ['+0530', '2024-07-01T06:30:00Z'],
  ['+24:00', 'refused'],
  ['IST', 'refused'],
  ['Mars/Olympus', 'refused'],
  ['+01/Berlin', 'refused'],
  ['Europe/Berlin/', 'refused'],
  ['Asia/\u212Aolkata', 'refused'],
])('noon in the zone %s is %s', (zone, expected) => {
  expect(outcomeOf(() => read(`2024-07-01T12:00[${zone}]`))).toBe(expected);
});

it.each([
  ['2024-10-27T02:30+02:00[Europe/Berlin]', '2024-10-27T00:30:00Z'],
  ['2024-10-27T02:30+01:00[Europe/Berlin]', '2024-10-27T01:30:00Z'],
  ['2024-03-31T02:30+01:00[Europe/Berlin]', 'refused'],
  ['1880-01-01T12:00+00:53[Europe/Berlin]', '1880-01-01T11:06:32Z'],
  ['1880-01-01T12:00+00:53:28[Europe/Berlin]', '1880-01-01T11:06:32Z'],
  ['1880-01-01T12:00+00:53:00[Europe/Berlin]', 'refused'],
  ['1960-01-01T12:00-00:45[Africa/Monrovia]', '1960-01-01T12:44:30Z'],
  ['1960-01-01T12:00-00:44[Africa/Monrovia]', 'refused'],
  ['2017-10-15[America/Sao_Paulo]', '2017-10-15T03:00:00Z'],
  ['1919-03-31[America/Toronto]', '1919-03-31T04:30:00Z'],
  ['2011-12-30[Pacific/Apia]', '2011-12-30T10:00:00Z'],
  ['+275760-09-12T12:00[Europe/Berlin]', '+275760-09-12T10:00:00Z'],
])('%s is %s', (text, expected) => {
  expect(outcomeOf(() => read(text))).toBe(expected);
});
