import type { Clock } from '../../clock/clock.js';
import { hostZone } from '../../values/zone.js';
import { type CronTime, type LuxonTime, cronPackages } from './cron-package.js';
import { CronTimes } from './cron-times.js';

/** Gives the epoch milliseconds of the first run after `now`. A one-off date may be before it. */
export type NextRun = (now: number) => number;

/**
 * Makes a `CronTime` answer from the clock, and with it the job's `nextDate` and `nextDates`.
 * @param hasOwnZone The app is known to have named the zone.
 */
export function putTimeOnClock(time: CronTime, clock: Clock, hasOwnZone: boolean): NextRun {
  // Given no zone, cron fills in the host's, and keeps no record of having done so.
  const ownZone = hasOwnZone || time.timeZone !== hostZone() ? time.timeZone : undefined;
  // Luxon on Node 20 reads an offset only in the form UTC+05:30.
  const zone = time.utcOffset ?? ownZone ?? clock.zone.replace(/^[+-]/, 'UTC$&');
  const times = time.realDate ? undefined : new CronTimes(time, zone);
  const nextRun: NextRun = (now) => times?.after(now) ?? (time.source as LuxonTime).toMillis();
  const zoned = (millis: number): LuxonTime => cronPackages().DateTime.fromMillis(millis, { zone });

  time.sendAt = (count) => {
    const now = clock.epochMillis();
    if (time.realDate && nextRun(now) < now) {
      throw new Error('WARNING: Date in past. Will never be fired.');
    }
    if (time.realDate || count === undefined || !(count >= 0)) return zoned(nextRun(now));
    let last = now;
    return Array.from({ length: count }, () => zoned((last = nextRun(last))));
  };
  time.getTimeout = () => (time.sendAt() as LuxonTime).toMillis() - clock.epochMillis();
  return nextRun;
}
