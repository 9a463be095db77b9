// How long one value from a request blocks the process. Each case runs in a new process, so its
// first call meets empty caches and cold code. Each later call gets other input. A figure is the
// median of several such processes.
import 'reflect-metadata';
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { loadavg } from 'node:os';
import { ValidationPipe } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Type } from 'class-transformer';
import { IsDate, IsInt, IsString } from 'class-validator';
import { BusinessCalendar, BusinessDateService, ClockModule } from 'nestjs-clock';
import { usFederalReserve } from 'nestjs-clock/holidays';
import * as checks from 'nestjs-clock/validation';
import { type Goal, cycle, median, report, scattered } from './measure.js';

const LIMIT_MILLIS = 100;
const BODY_BYTES = 90_000;
const CALLS = 4;
const PROCESSES = 5;
const EACH = { each: true };
const SCHEDULER_FIGURES = '/proc/thread-self/schedstat';

/** Prepares the input of one round, and gives the call to measure. */
type Round = (round: number, dates: BusinessDateService) => () => unknown;
/** Declares what the case needs, before the app starts. No other case's decorators are declared. */
type Case = () => Round;
type Item = (index: number) => unknown;

const random = cycle(scattered(100_003, 2 ** 31));
const zone = cycle(['America/New_York', 'Europe/London', 'Australia/Sydney', 'Africa/Casablanca']);
const ZONES = Intl.supportedValuesOf('timeZone');
const anyZone = cycle(ZONES);

function within(firstYear: number, years: number): (index: number) => string {
  const start = Date.UTC(firstYear, 0);
  return (index) => new Date(start + (random(index) / 2 ** 31) * years * 3.15e10).toISOString();
}
const recent = within(1990, 30);
const longAgo = within(1850, 150);
const anyYear = within(1000, 8999);
const digits = (text: string): string => text.slice(0, 10).replaceAll('-', '');

/** Europe's clocks change on the last Sunday of March and of October. */
function lastSundayOf(month: 3 | 10, index: number): string {
  const year = 2000 + (random(index) % 100);
  const weekday = new Date(Date.UTC(year, month - 1, 31)).getUTCDay();
  return new Date(Date.UTC(year, month - 1, 31 - weekday)).toISOString().slice(0, 10);
}
const centralCity = cycle(['Berlin', 'Paris', 'Rome', 'Oslo', 'Madrid', 'Vienna', 'Warsaw']);

/** A body with one list, through Nest's `ValidationPipe`. */
function list(decorators: PropertyDecorator[], item: Item, isValid = true): Round {
  class Body {
    items!: unknown[];
  }
  for (const decorate of decorators) decorate(Body.prototype, 'items');
  const pipe = new ValidationPipe({ transform: true });
  return (round) => {
    const items: unknown[] = [];
    for (let bytes = 0; bytes < BODY_BYTES; bytes += JSON.stringify(items.at(-1)).length + 1) {
      items.push(item(round * 20_011 + items.length));
    }
    const body: unknown = JSON.parse(JSON.stringify({ items }));
    return async () => {
      const outcome: unknown = await pipe
        .transform(body, { type: 'body', metatype: Body })
        .catch((error: unknown) => error);
      if (outcome instanceof Body !== isValid) throw new Error('Wrong verdict', { cause: outcome });
    };
  };
}

const instants =
  (item: Item, isValid?: boolean): Case =>
  () =>
    list([checks.IsInstant(EACH)], item, isValid);

const inZone = (nameOf: (index: number) => string): Case =>
  instants((i) => `${recent(i).slice(0, 16)}[${nameOf(i)}]`);

const HOLIDAYS = ['01-01', '01-06', '05-01', '08-15', '10-03', '11-01', '12-25', '12-26'];
const byRule = (): BusinessCalendar =>
  BusinessCalendar.of({ holidays: (year) => HOLIDAYS.map((day) => `${year}-${day}`) });

/** The same pipe with none of our decorators. These are for scale, and have no goal. */
const PEERS: Record<string, Case> = {
  "class-validator's @IsString": () => list([IsString(EACH)], (i) => digits(recent(i))),
  "class-validator's @IsInt on zeros": () => list([IsInt(EACH)], () => 0),
  '@Type(() => Date) @IsDate on zeros': () => list([Type(() => Date), IsDate(EACH)], () => 0),
};

const CASES: Record<string, Case> = {
  '@IsInstant: UTC': instants(recent),
  '@IsInstant: local times': instants((i) => recent(i).slice(0, 16)),
  '@IsInstant: bare dates of 9,000 years': instants((i) => digits(anyYear(i))),
  '@IsInstant: HTTP dates': instants((i) => new Date(recent(i)).toUTCString()),
  '@IsInstant: every zone': inZone(anyZone),
  '@IsInstant: every zone, in lower case': inZone((i) => anyZone(i).toLowerCase()),
  '@IsInstant: offsets as zones': instants(
    (i) => `${digits(recent(i))}[${'+-'[i % 2]}${longAgo(i).slice(11, 16)}]`,
  ),
  "@IsInstant: the DTO's zone": () =>
    list([checks.IsInstant({ ...EACH, zone: () => 'Asia/Tehran' })], (i) => recent(i).slice(0, 16)),
  '@IsInstant: repeated hours': instants(
    (i) => `${lastSundayOf(10, i)}T02:30+01[Europe/${centralCity(i)}]`,
  ),
  '@IsInstant: skipped midnights': instants((i) => `${lastSundayOf(3, i)}[Asia/Beirut]`),
  '@IsInstant: milliseconds': instants((i) => Date.parse(longAgo(i)) - 1e12),
  '@IsInstant: zeros': instants(() => 0),
  '@IsInstant: unknown zones': instants((i) => `2024-03-21[Mars/Base${i}]`, false),
  '@IsInstant @IsPast: local times': () =>
    list([checks.IsInstant(EACH), checks.IsPast(EACH)], (i) => longAgo(i).slice(0, 13)),
  '@IsInstant @IsPast: bare dates': () =>
    list([checks.IsInstant(EACH), checks.IsPast(EACH)], (i) => digits(longAgo(i))),
  '@IsPast: dates': () => list([checks.IsPast(EACH)], (i) => digits(longAgo(i))),
  '@IsPast: zeros': () => list([checks.IsPast(EACH)], () => 0),
  '@IsPast: zeros, and a late bad item': () =>
    list([checks.IsPast(EACH)], (i) => (i % 44_000 === 43_999 ? 'soon' : 0), false),
  '@IsPlainDate @MinAge': () =>
    list([checks.IsPlainDate(EACH), checks.MinAge(18, EACH)], (i) => digits(longAgo(i))),
  '@IsUnexpiredCard': () =>
    list([checks.IsUnexpiredCard(EACH)], (i) => {
      return `${1 + (random(i) % 12)}${(new Date().getUTCFullYear() + 1 + (i % 5)) % 100}`;
    }),
  'businessTimeBetween: 149 years': () => (round, dates) => () =>
    dates.with({ zone: zone(round) }).businessTimeBetween(`${1950 + round}-03-01`, '2099-02-01'),
  'addBusinessTime: 149 years, on and back': () => (round, dates) => () =>
    dates.with({ zone: zone(round) }).addBusinessTime({ hours: (-1) ** round * 310_000 }),
  'business time: 149 years of nights, with holidays': () => (round, dates) => () =>
    dates
      .with({
        zone: zone(round),
        calendar: usFederalReserve,
        openingHours: ['08:00-12:00', '13:00-17:00', '22:00-03:00'],
      })
      .businessTimeBetween('2030-01-01', '2179-01-01'),
  'businessDaysUntil 9999': () => (round, dates) => () =>
    dates.businessDaysUntil(`${9999 - round}-12-01`),
  'businessDaysUntil 9999: a holiday rule': () => (round, dates) => () =>
    dates.with({ calendar: byRule() }).businessDaysUntil(`${9999 - round}-12-01`),
  'addBusinessDays(2,000,000)': () => (round, dates) => () =>
    dates.with({ calendar: BusinessCalendar.of() }).addBusinessDays(2_000_000 - round),
  "formatNow: a request's locale and zone": () => (round, dates) => () =>
    dates.formatNow({ locale: ['ja', 'ar', 'th', 'de'][round], timeZone: zone(round) }),
};

/** This thread's CPU time where Linux tells it, so that a busy machine adds less. Else wall time. */
function ownMillis(): number {
  if (!existsSync(SCHEDULER_FIGURES)) return performance.now();
  const [nanosOnCpu] = readFileSync(SCHEDULER_FIGURES, 'utf8').split(' ');
  return Number(nanosOnCpu) / 1e6;
}

/** Nest's pipe loads its libraries at its first use, whatever the decorators are. */
async function loadPipe(): Promise<void> {
  class Named {
    name = '';
  }
  IsString()(Named.prototype, 'name');
  await new ValidationPipe().transform({ name: 'a' }, { type: 'body', metatype: Named });
}

async function measure(declare: Case): Promise<number[]> {
  const prepare = declare();
  const root = ClockModule.forRoot({ zone: 'Europe/Berlin', openingHours: '09:00-17:00' });
  const app = await NestFactory.createApplicationContext(root, { logger: false });
  await loadPipe();
  const times: number[] = [];
  for (let round = 0; round < CALLS; round++) {
    const call = prepare(round, app.get(BusinessDateService));
    const start = ownMillis();
    await call();
    times.push(ownMillis() - start);
  }
  await app.close();
  return times;
}

function measureInNewProcess(name: string): number[] {
  const args = [...process.execArgv, import.meta.filename, name];
  const output = execFileSync(process.execPath, args, { encoding: 'utf8', timeout: 60_000 });
  return JSON.parse(output) as number[];
}

function reportCase(name: string, goal?: Goal): void {
  const runs = Array.from({ length: PROCESSES }, () => measureInNewProcess(name));
  const first = median(runs.map(([millis = NaN]) => millis));
  const later = median(runs.map((times) => Math.max(...times.slice(1))));
  report(`${name}, first call`, first, 'ms', goal);
  report('  the slowest later call', later, 'ms', goal);
}

const chosen = { ...PEERS, ...CASES }[process.argv[2] ?? ''];
if (chosen) {
  console.log(JSON.stringify(await measure(chosen)));
} else {
  for (const name of Object.keys(PEERS)) reportCase(name);
  for (const name of Object.keys(CASES)) reportCase(name, { atMost: LIMIT_MILLIS });
  report('load average', loadavg()[0] ?? NaN, '');
}
