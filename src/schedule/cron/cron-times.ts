import { MILLIS_PER_DAY } from '../../values/epoch-day.js';
import { type CronTime, cronPackages } from './cron-package.js';
import { NEAR_CHANGE, nextCronTime } from './next-cron-time.js';

const EVERY = Array.from({ length: 60 }, (_, value) => value);

/** A local day on which the job runs, and the clocks do not change. */
interface SteadyDay {
  readonly midnight: number;
  /** One run on that day. The day's later runs are computed without `cron`. */
  readonly from: number;
}

/**
 * When one cron pattern fires in one zone. `cron` finds each day's first run, and every run near a
 * clock change. The day's other runs are computed from the pattern's fields, which is a hundred
 * times as fast.
 */
export class CronTimes {
  private readonly seconds: readonly number[];
  private readonly minutes: readonly number[];
  private readonly hours: readonly number[];
  private day: SteadyDay | undefined;

  /** @param zone A name, or minutes east of UTC. */
  constructor(
    private readonly time: CronTime,
    private readonly zone: string | number,
  ) {
    this.seconds = valuesOf(time.second);
    this.minutes = valuesOf(time.minute);
    this.hours = valuesOf(time.hour);
  }

  /** Epoch milliseconds of the first run after `now`. */
  after(now: number): number {
    const { day } = this;
    const isOnDay = day && now >= day.from && now < day.midnight + MILLIS_PER_DAY;
    const second = isOnDay ? this.secondAfter(Math.floor((now - day.midnight) / 1000)) : undefined;
    if (day && second !== undefined) return day.midnight + second * 1000;
    const next = nextCronTime(this.time, now, this.zone).toMillis();
    this.day = this.steadyDayOf(next);
    return next;
  }

  /** Seconds since midnight, unless the day has no later run. */
  private secondAfter(current: number): number | undefined {
    const lastSecond = this.seconds.at(-1) ?? 0;
    for (const hour of this.hours) {
      if ((hour + 1) * 3600 <= current) continue;
      for (const minute of this.minutes) {
        const start = hour * 3600 + minute * 60;
        if (start + lastSecond <= current) continue;
        return start + (this.seconds.find((second) => start + second > current) ?? lastSecond);
      }
    }
    return undefined;
  }

  private steadyDayOf(run: number): SteadyDay | undefined {
    const zone = cronPackages().Info.normalizeZone(this.zone);
    const offset = zone.offset(run - NEAR_CHANGE);
    const local = run + offset * 60_000;
    const midnight = run - (local - Math.floor(local / MILLIS_PER_DAY) * MILLIS_PER_DAY);
    const isSteady = zone.offset(midnight + MILLIS_PER_DAY + NEAR_CHANGE) === offset;
    return isSteady ? { midnight, from: run } : undefined;
  }
}

function valuesOf(field: Readonly<Record<number, boolean>>): number[] {
  return EVERY.filter((value) => value in field);
}
