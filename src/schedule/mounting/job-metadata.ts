import type { Cron, CronOptions, Interval, Timeout } from '@nestjs/schedule';
import { ClockConfigError } from '../../values/errors.js';

/** What one decorator of `@nestjs/schedule` declares. */
export type Declaration =
  | { kind: 'cron'; name: string | undefined; options: CronOptions & { cronTime: unknown } }
  | { kind: 'interval' | 'timeout'; name: string | undefined; options: { timeout: number } };

// These keys are private to @nestjs/schedule, so checkMetadataContract checks them at start-up.
export const TYPE_KEY = 'SCHEDULER_TYPE';
const NAME_KEY = 'SCHEDULER_NAME';
const KINDS = new Map<unknown, [Declaration['kind'], string]>([
  [1, ['cron', 'SCHEDULE_CRON_OPTIONS']],
  [2, ['timeout', 'SCHEDULE_TIMEOUT_OPTIONS']],
  [3, ['interval', 'SCHEDULE_INTERVAL_OPTIONS']],
]);

export function declarationOf(method: object): Declaration | undefined {
  const [kind, optionsKey] = KINDS.get(Reflect.getMetadata(TYPE_KEY, method)) ?? [];
  if (!kind) return undefined;
  const name: unknown = Reflect.getMetadata(NAME_KEY, method);
  const options: unknown = Reflect.getMetadata(optionsKey, method);
  return { kind, name, options } as Declaration;
}

export function unsupportedVersion(change: string): ClockConfigError {
  return new ClockConfigError(
    `ScheduleOnClockModule cannot work with this @nestjs/schedule: ${change}. ` +
      'Use its version 4, 5, 6 or 12, or upgrade nestjs-clock.',
  );
}

/** The decorators of `@nestjs/schedule`. */
export interface Decorators {
  readonly Cron: typeof Cron;
  readonly Interval: typeof Interval;
  readonly Timeout: typeof Timeout;
}

/** Fails if the keys have changed. Otherwise no job would run, and some tests would still pass. */
export function checkMetadataContract({ Cron, Interval, Timeout }: Decorators): void {
  const probes = [
    [Cron('0 0 * * *', { name: 'probe' }), 'cron', 'cronTime'],
    [Interval('probe', 1), 'interval', 'timeout'],
    [Timeout('probe', 1), 'timeout', 'timeout'],
  ] as const;
  for (const [decorate, kind, option] of probes) {
    const value = (): void => undefined;
    decorate({}, 'probe', { value });
    const found = declarationOf(value);
    if (found?.kind !== kind || found.name !== 'probe' || !(option in Object(found.options))) {
      throw unsupportedVersion(`the metadata of its ${kind} decorator has changed`);
    }
  }
}
