import { Clock, givenZone } from '../clock/clock.js';
import { warnOnce } from '../values/warn.js';

const SAME_AS_UTC = /^(?:(?:Etc\/)?(?:UTC|UCT|GMT(?:[+-]?0)?|Greenwich|Universal|Zulu)|\+00:00)$/;

/** An override replaces the zone too, so a test that forgets it would see another day than the app. */
export function warnIfZoneIsLost({ zone }: Clock, override: Clock): void {
  if (!(override instanceof Clock) || givenZone(override) !== undefined) return;
  if (SAME_AS_UTC.test(zone)) return;
  warnOnce(
    'CLOCK_ZONE_LOST',
    `ClockModule is set to ${zone}, but CLOCK is overridden by a clock that was given no zone, so ` +
      `dates are read in UTC. Pass the zone, as in Clock.fixed(moment, '${zone}'), or pass 'UTC' ` +
      'if you mean it.',
    `lost zone ${zone}`,
  );
}
