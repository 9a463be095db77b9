import type { ValidationOptions } from 'class-validator';
import { InvalidTimeError } from '../values/errors.js';
import { readOption } from '../values/options.js';
import { unreadable } from '../values/text.js';
import { readZone } from '../values/zone.js';

/** class-validator's options, and the zone to check in. */
export interface ZonedValidationOptions extends ValidationOptions {
  /**
   * A zone, or a function of the DTO that gives one. `undefined` means the app's zone. An unknown
   * zone from the function fails validation.
   */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- A decorator cannot know its class.
  readonly zone?: string | ((dto: any) => string | undefined) | undefined;
}

/** Gives `undefined` for the app's zone, and throws `InvalidTimeError` if the DTO's is unusable. */
export type ZoneReader = (dto: unknown) => string | undefined;

/** A fixed zone is checked at once, where the decorator is declared. */
export function readZoneOption({ zone }: ZonedValidationOptions = {}): ZoneReader {
  if (typeof zone === 'function') return (dto) => zoneOfDto(dto, zone);
  const name = zone === undefined ? undefined : readOption('zone', () => readZone(zone));
  return () => name;
}

function zoneOfDto(dto: unknown, select: (dto: unknown) => unknown): string | undefined {
  let zone: unknown;
  try {
    zone = select(dto);
  } catch (cause) {
    // The DTO is not validated yet, so a client can make `dto.address.zone` throw.
    if ((cause as Partial<Error> | undefined)?.name !== 'TypeError') throw cause;
    throw new InvalidTimeError('Its time zone is missing. Send the field that has it.', { cause });
  }
  if (typeof zone === 'string' && zone.normalize('NFKC').trim().toLowerCase() === 'system') {
    throw unreadable(zone, 'time zone', "it is the server's. Use a name such as 'Europe/Berlin'.");
  }
  return zone === undefined ? undefined : readZone(zone);
}
