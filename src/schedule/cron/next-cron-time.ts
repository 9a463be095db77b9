import { DAYS_PER_400_YEARS, MILLIS_PER_DAY } from '../../values/epoch-day.js';
import { type CronTime, type LuxonTime, cronPackages } from './cron-package.js';

const CYCLE = DAYS_PER_400_YEARS * MILLIS_PER_DAY;
const MINUTE = 60_000;
/** How far from a clock change `cron` looks. */
export const NEAR_CHANGE = 180 * MINUTE;
const YEAR_1500 = Date.UTC(1500, 0);
const YEAR_1950 = Date.UTC(1950, 0);

/**
 * When `cron` would next fire after `now`, in `zone`: a name, or minutes east of UTC.
 *
 * `cron` gives up eight years past the real date, so the question is moved back by whole cycles
 * to before 1900, with a zone that answers as it does in the true years.
 */
export function nextCronTime(time: CronTime, now: number, zone: string | number): LuxonTime {
  const shift = Math.floor((now - YEAR_1500) / CYCLE) * CYCLE;
  const trueZone = cronPackages().Info.normalizeZone(zone);
  const offsetNow = trueZone.offset(now);
  const idleUntil = now + idleMillis(time, now + offsetNow * MINUTE);
  const isSteady = [now - NEAR_CHANGE, idleUntil + NEAR_CHANGE].every(
    (millis) => trueZone.offset(millis) === offsetNow,
  );
  const start = isSteady ? idleUntil : now;
  const shiftedZone = {
    type: 'shifted',
    name: String(zone),
    isValid: true,
    isUniversal: false,
    equals: (other: unknown): boolean => other === shiftedZone,
    // Luxon settles a repeated hour by the offset at the real now, which must be the clock's.
    offset: (millis: number): number =>
      millis > YEAR_1950 ? offsetNow : trueZone.offset(millis + shift),
  };
  return time
    .getNextDateFrom(new Date(start - shift), shiftedZone)
    .setZone(0)
    .plus(shift)
    .setZone(zone);
}

/**
 * The rest of this minute, hour or day, if the job has no later run in it. `cron` would step through
 * it a second, a minute and an hour at a time, which is most of the cost of a nightly job.
 */
function idleMillis(time: CronTime, localMillis: number): number {
  const local = new Date(localMillis);
  let idle = 0;
  for (const [allowed, current, last, unit] of [
    [time.second, local.getUTCSeconds(), 59, 1000],
    [time.minute, local.getUTCMinutes(), 59, MINUTE],
    [time.hour, local.getUTCHours(), 23, 60 * MINUTE],
  ] as const) {
    if (Object.keys(allowed).some((value) => Number(value) > current)) break;
    idle += (last - current) * unit;
  }
  return idle;
}
