import { randomUUID } from 'node:crypto';
import { InvalidTimeError } from '../values/errors.js';
import { isRecord } from '../values/kind.js';
import { Temporal } from '../values/temporal.js';
import { quote } from '../values/text.js';
import { Refusal } from './refusal.js';

/** Travelled time: nanoseconds added to the real time, or an instant that stands still. */
export type Trip = { readonly offset: bigint } | { readonly frozenAt: Temporal.Instant };

const FORMAT_VERSION = 1;
const EARLIEST = Temporal.Instant.from('0001-01-01T00:00Z').epochNanoseconds;
const LATEST = Temporal.Instant.from('9999-12-31T23:59:59Z').epochNanoseconds;

export function isFrozen(trip: Trip | undefined): boolean {
  return trip !== undefined && 'frozenAt' in trip;
}

export function timeOn(trip: Trip | undefined, real: Temporal.Instant): Temporal.Instant {
  if (!trip) return real;
  return 'frozenAt' in trip
    ? trip.frozenAt
    : new Temporal.Instant(real.epochNanoseconds + trip.offset);
}

/** The range keeps a running clock from passing Temporal's last instant, which would stop the app. */
export function tripTo(moment: Temporal.Instant, real: Temporal.Instant, frozen = false): Trip {
  if (moment.epochNanoseconds < EARLIEST || moment.epochNanoseconds > LATEST) {
    throw new InvalidTimeError('Time travel reaches the years 1 to 9999. Choose a nearer moment.');
  }
  return frozen
    ? { frozenAt: moment }
    : { offset: moment.epochNanoseconds - real.epochNanoseconds };
}

/** `change` makes each record unique, so that a store can tell two equal advances apart. */
export function writeRecord(trip: Trip | undefined): string | null {
  if (!trip) return null;
  const time =
    'frozenAt' in trip ? { frozenAt: trip.frozenAt } : { offsetNanos: String(trip.offset) };
  return JSON.stringify({ version: FORMAT_VERSION, change: randomUUID(), ...time });
}

/** @throws Refusal if the record is of another format, and so not ours to replace. */
export function readRecord(text: string | null): Trip | undefined {
  if (text === null) return undefined;
  let fault = 'is unreadable';
  try {
    const record: unknown = JSON.parse(text);
    const { version, frozenAt, offsetNanos } = isRecord(record)
      ? record
      : ({} as Record<string, unknown>);
    if (version !== FORMAT_VERSION) fault = `has the unknown format version ${quote(version)}`;
    else if (typeof frozenAt === 'string') return { frozenAt: Temporal.Instant.from(frozenAt) };
    else if (typeof offsetNanos === 'string' && /^-?\d{1,21}$/.test(offsetNanos))
      return { offset: BigInt(offsetNanos) };
  } catch {
    // Reported below, without the text: the key may hold something else's secret.
  }
  throw new Refusal(
    409,
    `The stored time-travel record ${fault}, and is left untouched. ` +
      'Upgrade this replica, use another key, or delete the record yourself.',
  );
}
