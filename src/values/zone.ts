import { BoundedCache } from './bounded-cache.js';
import { Temporal } from './temporal.js';
import { type Refuse, tidy, unreadable } from './text.js';

const WRITE_A_ZONE =
  "Use an IANA name such as 'Europe/Berlin', an offset such as '+05:30', or 'system'.";
/** The middle of each month of one year, at which two zones are compared. */
const SAMPLES = Array.from({ length: 12 }, (_, month) => Date.UTC(2024, month, 15));
/** More than the 600 names that IANA has. */
export const MAX_CACHED_ZONES = 1024;
const knownZones = new BoundedCache<string>(MAX_CACHED_ZONES);

/** The proper name of an IANA zone in any letter case, a fixed offset or `'system'`. */
export function readZone(input: unknown): string {
  const refuse: Refuse = (reason) => unreadable(input, 'time zone', reason);
  if (typeof input !== 'string') throw refuse(`it is not text. ${WRITE_A_ZONE}`);
  const text = tidy(input, refuse);
  if (text.toLowerCase() === 'system') return systemZone();
  return knownZones.get(text, () => {
    const name = properName(/^z$/i.test(text) ? 'UTC' : text) ?? properName(offsetOfName(text));
    if (name === undefined) throw refuse(`there is no such zone. ${WRITE_A_ZONE}`);
    return name;
  });
}

/** `GMT+10:00` or `UTC-3:30` as an ISO offset. East is plus, as in Java and unlike `Etc/GMT+10`. */
export function offsetOfName(name: string): string | undefined {
  const [, sign, hours = '', minutes = '00'] =
    /^(?:GMT|UTC?)([+-])(\d\d?)(?::?(\d\d))?$/i.exec(name) ?? [];
  return sign && `${sign}${hours.padStart(2, '0')}:${minutes}`;
}

export function properName(name: string | undefined): string | undefined {
  try {
    // Temporal's `from` methods would accept a timestamp as a zone. The constructor does not.
    return new Temporal.ZonedDateTime(0n, name ?? '').timeZoneId;
  } catch {
    return undefined;
  }
}

/** What Intl calls the host's zone. With an unusual `TZ`, that is no usable name. */
export function hostZone(): string {
  return new Intl.DateTimeFormat().resolvedOptions().timeZone;
}

/** A zone that agrees with `Date`: the host's by its name, or else by its offsets. */
function systemZone(): string {
  const named = hostZone();
  const offsets = SAMPLES.map((millis) => 0 - new Date(millis).getTimezoneOffset());
  const agrees = (zone: string | undefined): boolean =>
    zone !== undefined &&
    SAMPLES.every((millis, index) => {
      const { offsetNanoseconds } = new Temporal.ZonedDateTime(BigInt(millis) * 1_000_000n, zone);
      return offsetNanoseconds / 6e10 === offsets[index];
    });
  return knownZones.get(`\0${named} ${offsets.join()}`, () => {
    const [first = 0] = offsets;
    const time = new Date(Math.abs(first) * 60_000).toISOString().slice(11, 16);
    const fixed = first === 0 ? 'UTC' : (first < 0 ? '-' : '+') + time;
    return (
      [properName(named), fixed].find(agrees) ??
      Intl.supportedValuesOf('timeZone').find(agrees) ??
      fixed
    );
  });
}
