import type { TravellingJobs } from '../module/app-travel.js';
import { quote } from '../values/text.js';
import { Refusal } from './refusal.js';

/** Turns the field `runJobs` into a filter of job names. A form sends one name as text. */
export function readWantedJobs(
  runJobs: unknown,
  jobs: TravellingJobs | undefined,
): (name: string) => boolean {
  if (runJobs === undefined || runJobs === false) return () => false;
  if (!jobs) {
    throw new Refusal(
      400,
      'runJobs needs ScheduleOnClockModule, from nestjs-clock/schedule. Import it in the app.',
    );
  }
  if (runJobs === true) return () => true;
  const names: unknown[] = Array.isArray(runJobs) ? runJobs : [runJobs];
  if (!names.every((name) => typeof name === 'string')) {
    throw new Refusal(400, 'runJobs must be true, or a list of job names.');
  }
  const known = jobs.names();
  const unknown = names.find((name) => !known.includes(name));
  if (unknown === undefined) return (name) => names.includes(name);
  throw new Refusal(
    400,
    `There is no cron job ${quote(unknown)}. The app has: ${known.join(', ') || 'none'}.`,
  );
}
