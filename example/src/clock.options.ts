import { Clock, type ClockModuleOptions } from 'nestjs-clock';

/** `CLOCK_ZONE` names the zone, and `CLOCK_NOW` fixes the time. An empty one counts as unset. */
export function clockOptionsFromEnv(): ClockModuleOptions {
  const zone = process.env.CLOCK_ZONE || 'UTC';
  const now = process.env.CLOCK_NOW;
  return now ? { clock: Clock.fixed(now, zone) } : { zone };
}
