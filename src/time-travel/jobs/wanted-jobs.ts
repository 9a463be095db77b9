import { quote } from '../../values/text.js';
import { Refusal } from '../refusal.js';

/** The jobs that an advance can run. */
export interface KnownJobs {
  /** What to call one of them in an error. */
  readonly kind: string;
  readonly names: readonly string[];
}

/** Tells whether the advance runs the named job. Unset if it runs none. */
export type WantedJobs = ((name: string) => boolean) | undefined;

/** Reads the field `runJobs`. A form sends one name as text. */
export function readWantedJobs(runJobs: unknown, known: KnownJobs | undefined): WantedJobs {
  if (runJobs === undefined || runJobs === false) return undefined;
  if (!known) {
    throw new Refusal(
      400,
      'runJobs needs ScheduleOnClockModule, from nestjs-clock/schedule, or AppOnClockModule, ' +
        'from nestjs-clock/app. Import one in the app.',
    );
  }
  if (runJobs === true) return () => true;
  const names: unknown[] = Array.isArray(runJobs) ? runJobs : [runJobs];
  if (!names.every((name) => typeof name === 'string')) {
    throw new Refusal(400, 'runJobs must be true, or a list of job names.');
  }
  const unknown = names.find((name) => !known.names.includes(name));
  if (unknown === undefined) return (name) => names.includes(name);
  throw new Refusal(
    400,
    `There is no ${known.kind} ${quote(unknown)}. The app has: ${known.names.join(', ') || 'none'}.`,
  );
}
