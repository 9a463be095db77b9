import { BoundedCache } from './bounded-cache.js';
import type { Refuse } from './date.js';
import { Temporal } from './temporal.js';
import { tidy, unreadable } from './text.js';

const WRITE_A_ZONE =
  "Use an IANA name such as 'Europe/Berlin', an offset such as '+05:30', or 'system'.";
const knownZones = new BoundedCache<string>(1024);

/** The proper name of an IANA zone in any letter case, a fixed offset or `'system'`. */
export function readZone(input: unknown): string {
  const refuse: Refuse = (reason) => unreadable(input, 'time zone', reason);
  if (typeof input !== 'string') throw refuse(`it is not text. ${WRITE_A_ZONE}`);
  const text = tidy(input, refuse);
  const name = text.toLowerCase() === 'system' ? hostZone() : text;
  return knownZones.get(name, () => {
    try {
      // Unlike other ways in, the constructor does not take a timestamp for a zone.
      return new Temporal.ZonedDateTime(0n, /^z$/i.test(name) ? 'UTC' : name).timeZoneId;
    } catch {
      throw refuse(`there is no such zone. ${WRITE_A_ZONE}`);
    }
  });
}

export function hostZone(): string {
  return new Intl.DateTimeFormat().resolvedOptions().timeZone;
}
