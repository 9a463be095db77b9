import { createRequire } from 'node:module';
import { ClockConfigError } from '../../values/errors.js';
import { requireBundledCron } from './cron.peer.js';

/** A Luxon `DateTime`. */
export interface LuxonTime {
  toMillis(): number;
  plus(millis: number): LuxonTime;
  setZone(zone: string | number): LuxonTime;
}

/** The parts of `cron`'s `CronTime` that we use. */
export interface CronTime {
  readonly source: unknown;
  readonly realDate: boolean;
  timeZone?: string | undefined;
  readonly utcOffset?: number | undefined;
  /** The allowed values are the keys. */
  readonly second: Readonly<Record<number, boolean>>;
  readonly minute: Readonly<Record<number, boolean>>;
  readonly hour: Readonly<Record<number, boolean>>;
  sendAt(count?: number): LuxonTime | LuxonTime[];
  getTimeout(): number;
  getNextDateFrom(start: Date, zone: object): LuxonTime;
}

/** The parts of `cron`'s `CronJob` that we use or replace. Those with an underscore are private. */
export interface CronJob {
  cronTime: CronTime;
  readonly context: unknown;
  readonly waitForCompletion: boolean;
  readonly onComplete?: () => unknown;
  readonly errorHandler?: (error: unknown) => void;
  lastExecution: Date | null;
  readonly runOnce: boolean;
  readonly unrefTimeout?: boolean | null;
  _isActive?: boolean;
  running?: boolean;
  _isCallbackRunning: boolean;
  readonly _timeout?: NodeJS.Timeout;
  readonly _callbacks: ((this: unknown, onComplete?: () => unknown) => unknown)[];
  start(): void;
  stop(): Promise<void> | undefined;
  fireOnTick(): Promise<void>;
}

interface LuxonZone {
  offset(millis: number): number;
}

interface Cron {
  readonly CronJob: { from(parameters: object): CronJob };
  readonly CronTime: new (pattern: string) => CronTime;
}

interface CronPackages {
  readonly CronJob: Cron['CronJob'];
  readonly DateTime: {
    fromMillis(millis: number, options: { zone: string | number }): LuxonTime & { zone: LuxonZone };
  };
  readonly Info: { normalizeZone(zone: string | number): LuxonZone };
}

let loaded: CronPackages | undefined;

/** The same `cron` that `@nestjs/schedule` uses, and its Luxon, whether hoisted, nested or bundled. */
export function cronPackages(): CronPackages {
  if (loaded) return loaded;
  const { CronJob, CronTime } = loadCron();
  if (typeof CronJob.from !== 'function') {
    throw new ClockConfigError(
      'ScheduleOnClockModule cannot run cron jobs with this old @nestjs/schedule, whose cron is ' +
        'before version 3. Install @nestjs/schedule 4 or later.',
    );
  }
  // An app may hold several copies of Luxon, so cron's own is taken from a value that cron makes.
  const sample = new CronTime('* * * * * *').sendAt();
  const DateTime = sample.constructor as unknown as CronPackages['DateTime'];
  const zones = new Map<string | number, LuxonZone>();
  const normalizeZone = (zone: string | number): LuxonZone => {
    const found = zones.get(zone) ?? DateTime.fromMillis(0, { zone }).zone;
    zones.set(zone, found);
    return found;
  };
  return (loaded = { CronJob, DateTime, Info: { normalizeZone } });
}

function loadCron(): Cron {
  const bundled = requireBundledCron() as Cron | undefined;
  if (typeof bundled?.CronJob.from === 'function') return bundled;
  try {
    const schedule = createRequire(import.meta.url).resolve('@nestjs/schedule');
    return createRequire(schedule)('cron') as Cron;
  } catch (cause) {
    throw new ClockConfigError(
      'ScheduleOnClockModule cannot find the cron package that @nestjs/schedule uses. In a ' +
        'bundled app, install that version of cron as a dependency of the app itself.',
      { cause },
    );
  }
}
