// Each way to read the machine's time, by the name that `Origins` gives it.
import type { CallExpression } from 'estree';
import {
  type Rewrite,
  callAs,
  dateFnsAs,
  dateOf,
  luxonNow,
  relativeTo,
  temporalNow,
  wholeAs,
  withMoment,
  withMomentFirst,
} from './rewrites.js';

type Arguments = CallExpression['arguments'];

export interface ReadKind {
  /** What to write instead. */
  readonly advice: string;
  /** For a call that reads the time only with some arguments. */
  readonly when?: (args: Arguments) => boolean;
  readonly rewrite?: Rewrite;
}

type Table = ReadonlyMap<string, ReadKind>;

const hasNoDate = ([first]: Arguments): boolean =>
  !first || (first.type === 'Identifier' && first.name === 'undefined');
const hasOnlyOptions = ([first]: Arguments): boolean => !first || first.type === 'ObjectExpression';
const hasOnlyZone = (args: Arguments): boolean =>
  args.length <= 1 && args[0]?.type !== 'SpreadElement';

const MILLIS: ReadKind = {
  advice: 'clock.epochMillis(), or clock.monotonic() to measure a duration',
  rewrite: callAs('epochMillis()'),
};
const FROM_CLOCK = 'DateTime.fromJSDate(clock.toDate())';

export const NEW_DATE: ReadKind = { advice: 'clock.toDate()', rewrite: wholeAs('toDate()') };

/** Reported wherever they are named, since `{ default: Date.now }` reads the time as well. */
export const READERS: Table = new Map([
  ['Date.now', MILLIS],
  ['moment.now', MILLIS],
  ['Temporal.Now', { advice: 'clock.now()', rewrite: temporalNow }],
]);

/** Better advice for each member of `Temporal.Now`. */
export const TEMPORAL_NOW = new Map([
  ['plainDateISO', 'clock.today()'],
  ['zonedDateTimeISO', 'clock.zonedNow()'],
  ['plainDateTimeISO', 'clock.zonedNow().toPlainDateTime()'],
  ['plainTimeISO', 'clock.zonedNow().toPlainTime()'],
  ['timeZoneId', 'clock.zone'],
]);

const DAYS = [
  ['Today', 0],
  ['Tomorrow', 1],
  ['Yesterday', -1],
] as const;
const UNITS = ['Second', 'Minute', 'Hour', 'Week', 'ISOWeek', 'Month', 'Quarter', 'Year'];

function dateFns(name: string, replacement: string, position: 0 | 1, days = 0): [string, ReadKind] {
  const moment = days === 0 ? 'clock.toDate()' : `addDays(clock.toDate(), ${days})`;
  const advice = `${replacement}(${position === 1 ? 'date, ' : ''}${moment})`;
  return [`date-fns.${name}`, { advice, rewrite: dateFnsAs(replacement, position, days) }];
}

/** Reported where they are called, or passed on. */
export const DATE_FNS: Table = new Map([
  dateFns('isPast', 'isBefore', 1),
  dateFns('isFuture', 'isAfter', 1),
  dateFns('formatDistanceToNow', 'formatDistance', 1),
  dateFns('formatDistanceToNowStrict', 'formatDistanceStrict', 1),
  ...UNITS.map((unit) => dateFns(`isThis${unit}`, `isSame${unit}`, 1)),
  ...DAYS.flatMap(([day, days]) => [
    dateFns(`is${day}`, 'isSameDay', 1, days),
    dateFns(`startOf${day}`, 'startOfDay', 0, days),
    dateFns(`endOf${day}`, 'endOfDay', 0, days),
  ]),
  ['date-fns.constructNow', { advice: 'constructFrom(date, clock.toDate())' }],
]);

export const CALLS: Table = new Map<string, ReadKind>([
  ['Date', { advice: 'clock.toDate().toString()', rewrite: wholeAs('toDate().toString()') }],
  ...['moment', 'moment.utc', 'dayjs', 'dayjs.utc'].map((name): [string, ReadKind] => [
    name,
    { when: hasNoDate, advice: `${name}(clock.toDate())`, rewrite: withMoment(1) },
  ]),
  [
    'moment.tz',
    { when: hasOnlyZone, advice: 'moment.tz(clock.toDate(), zone)', rewrite: withMomentFirst },
  ],
  [
    'dayjs.tz',
    { when: hasNoDate, advice: 'dayjs.tz(clock.toDate(), zone)', rewrite: withMoment(2) },
  ],
  ['luxon.DateTime.now', { advice: FROM_CLOCK, rewrite: luxonNow() }],
  ['luxon.DateTime.local', { when: hasOnlyOptions, advice: FROM_CLOCK, rewrite: luxonNow() }],
  ['luxon.DateTime.utc', { when: hasOnlyOptions, advice: FROM_CLOCK, rewrite: luxonNow('utc') }],
  ...DATE_FNS,
]);

/** By the library of the value, and its method. */
export const METHODS: Table = new Map<string, ReadKind>([
  ...['moment', 'dayjs'].flatMap((library) =>
    ['from', 'to'].map((method): [string, ReadKind] => [
      `${library}.${method}Now`,
      { advice: `${method}(clock.toDate())`, rewrite: relativeTo(method, dateOf) },
    ]),
  ),
  [
    'luxon.diffNow',
    {
      advice: `diff(${FROM_CLOCK})`,
      rewrite: relativeTo(
        'diff',
        (to) => `${to.imported('luxon', 'DateTime')}.fromJSDate(${dateOf(to)})`,
      ),
    },
  ],
]);

export const TIMER_READERS: Table = new Map([
  ['performance.now', { advice: 'clock.monotonic()' }],
  ['AbortSignal.timeout', { advice: 'clock.timeoutSignal(duration)' }],
]);

const RXJS = `interval timer delay timeout timeoutWith timeInterval timestamp auditTime bufferTime
  debounceTime sampleTime throttleTime windowTime`.split(/\s+/);

export const TIMER_CALLS: Table = new Map([
  ['setTimeout', { advice: 'clock.setTimeout(fn, duration) or clock.sleep(duration)' }],
  ['setInterval', { advice: 'clock.setInterval(fn, duration)' }],
  ['timers/promises.setTimeout', { advice: 'clock.sleep(duration)' }],
  ['timers/promises.scheduler.wait', { advice: 'clock.sleep(duration)' }],
  ['timers/promises.setInterval', { advice: 'clock.sleep(duration) in a loop' }],
  ...RXJS.map((name): [string, ReadKind] => [
    `rxjs.${name}`,
    { advice: 'an observable built on clock.sleep(duration) or clock.setInterval(fn, duration)' },
  ]),
]);
