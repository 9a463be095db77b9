import { createRequire } from 'node:module';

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
  _isActive: boolean;
  _isCallbackRunning: boolean;
  readonly _timeout?: NodeJS.Timeout;
  readonly _callbacks: ((this: unknown, onComplete?: () => unknown) => unknown)[];
  start(): void;
  stop(): Promise<void> | undefined;
  fireOnTick(): Promise<void>;
  nextDate(): LuxonTime;
  nextDates(count?: number): LuxonTime[];
}

/** Makes a job with the very `cron` package that `@nestjs/schedule` uses, hoisted or not. */
export function createCronJob(parameters: object): CronJob {
  const schedule = createRequire(import.meta.url).resolve('@nestjs/schedule');
  const cron = createRequire(schedule)('cron') as { CronJob: { from(of: object): CronJob } };
  return cron.CronJob.from(parameters);
}
