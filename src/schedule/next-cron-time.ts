import { DAYS_PER_400_YEARS, MILLIS_PER_DAY } from '../values/epoch-day.js';
import { type CronTime, type LuxonTime, cronPackages } from './cron-package.js';

const CYCLE = DAYS_PER_400_YEARS * MILLIS_PER_DAY;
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
    .getNextDateFrom(new Date(now - shift), shiftedZone)
    .setZone(0)
    .plus(shift)
    .setZone(zone);
}
