import { Clock, type ClockModuleOptions } from 'nestjs-clock';
import type { AppOnClockOptions } from 'nestjs-clock/app';
import type { GlobalDateOptions } from 'nestjs-clock/global-date';
import { target } from 'nestjs-clock/holidays';
import type { TimeTravelOptions } from 'nestjs-clock/time-travel';

/** `CLOCK_ZONE` names the zone, and `CLOCK_NOW` fixes the time. An empty one counts as unset. */
export function clockOptionsFromEnv(): ClockModuleOptions {
  const zone = process.env.CLOCK_ZONE || 'Europe/Berlin';
  const now = process.env.CLOCK_NOW;
  const clock = now ? Clock.fixed(now, zone) : Clock.system(zone);
  return { clock, calendar: target, cutOff: '17:00', openingHours: '09:00-17:00' };
}

/** Time travel is on when `CLOCK_TRAVEL_TOKEN` is set, but never in production. */
export function travelOptionsFromEnv(): TimeTravelOptions {
  const token = process.env.CLOCK_TRAVEL_TOKEN;
  const isProduction = process.env.NODE_ENV?.trim().toLowerCase() === 'production';
  return { enabled: Boolean(token) && !isProduction, token };
}

/** Sessions follow the clock whenever that may differ from the machine's. */
export function globalDateOptionsFromEnv(): GlobalDateOptions {
  return { enabled: Boolean(process.env.CLOCK_NOW || travelOptionsFromEnv().enabled) };
}

/** The whole app follows the clock when sessions do, and so does PostgreSQL if there is one. */
export function appOptionsFromEnv(): AppOnClockOptions {
  const { enabled } = globalDateOptionsFromEnv();
  return { enabled, postgres: process.env.DATABASE_URL || undefined };
}
