import { createRequire } from 'node:module';
import { ClockConfigError } from '../values/errors.js';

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
  _isActive?: boolean;
  running?: boolean;
  _isCallbackRunning: boolean;
  readonly _timeout?: NodeJS.Timeout;
  readonly _callbacks: ((this: unknown, onComplete?: () => unknown) => unknown)[];
  start(): void;
  stop(): Promise<void> | undefined;
  fireOnTick(): Promise<void>;
}

interface CronPackages {
  readonly CronJob: { from(parameters: object): CronJob };
  readonly DateTime: { fromMillis(millis: number, options: { zone: string | number }): LuxonTime };
  readonly Info: { normalizeZone(zone: string | number): { offset(millis: number): number } };
}

let loaded: CronPackages | undefined;

/** The very `cron` that `@nestjs/schedule` uses, and its Luxon, whether they are hoisted or not. */
export function cronPackages(): CronPackages {
  if (loaded) return loaded;
  const fromSchedule = createRequire(createRequire(import.meta.url).resolve('@nestjs/schedule'));
  const { CronJob } = fromSchedule('cron') as CronPackages;
  if (typeof CronJob.from !== 'function') {
    throw new ClockConfigError(
      'ScheduleOnClockModule cannot run cron jobs with this old @nestjs/schedule, whose cron is ' +
        'before version 3. Install @nestjs/schedule 4 or later.',
    );
  }
  const { DateTime, Info } = createRequire(fromSchedule.resolve('cron'))('luxon') as CronPackages;
  return (loaded = { CronJob, DateTime, Info });
}
