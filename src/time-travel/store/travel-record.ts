// The text that a TravelStore keeps. A replica ignores fields that it does not know, so `turn` and
// `walk` need no new version.
import { randomUUID } from 'node:crypto';
import { isRecord } from '../../values/kind.js';
import { Temporal } from '../../values/temporal.js';
import { quote } from '../../values/text.js';
import { Refusal } from '../refusal.js';
import type { Trip } from '../trips/trip.js';

const FORMAT_VERSION = 1;

/** The right to move the time, which one request has at a time. */
export interface TurnRecord {
  /** The id of that request. */
  readonly holder: string;
  /** The id of a `DELETE` that is next, or is the holder. */
  readonly resetBy?: string | undefined;
  /** Due jobs that other processes have, and the holder's has not. */
  readonly elsewhere?: readonly string[] | undefined;
}

/** An advance that has not reached its end, with all that another replica needs to finish it. */
export interface WalkRecord {
  /** ISO text. */
  readonly from: string;
  readonly to: string;
  readonly endsFrozen: boolean;
  /** Epoch milliseconds, up to which every run has been made. */
  readonly madeUpTo: number;
  /** The jobs that have also run in the millisecond after that. */
  readonly alsoMade: readonly string[];
  /** The job that may be running. */
  readonly running?: string | undefined;
  /** One due time of each interval, since every replica starts its own at another moment. */
  readonly phases: readonly (readonly [name: string, phase: number])[];
  /** The jobs and queues that the walking replica has. */
  readonly names: readonly string[];
  readonly progress: {
    readonly done: number;
    readonly total: number;
    readonly job?: string | undefined;
  };
}

export interface TravelRecord {
  /** Unset on real time. */
  readonly trip: Trip | undefined;
  readonly turn?: TurnRecord | undefined;
  readonly walk?: WalkRecord | undefined;
  /** Unique to each write, so that a store can tell two equal advances apart. */
  readonly change?: unknown;
}

/** Real time is no record at all, or during a turn a zero offset. */
export function writeRecord({ trip, turn, walk }: TravelRecord): string | null {
  if (!trip && !turn) return null;
  const time =
    trip && 'frozenAt' in trip
      ? { frozenAt: trip.frozenAt }
      : { offsetNanos: String(trip?.offset ?? 0n) };
  return JSON.stringify({ version: FORMAT_VERSION, change: randomUUID(), ...time, turn, walk });
}

/** @throws Refusal if the record is of another format, and so not ours to replace. */
export function readRecord(text: string | null): TravelRecord {
  if (text === null) return { trip: undefined };
  let fault = 'is unreadable';
  try {
    const parsed: unknown = JSON.parse(text);
    const fields = isRecord(parsed) ? parsed : {};
    const record = fields.version === FORMAT_VERSION ? readFields(fields) : undefined;
    if (record) return record;
    if (fields.version !== FORMAT_VERSION) {
      fault = `has the unknown format version ${quote(fields.version)}`;
    }
  } catch {
    // Reported below, without the text: the key may hold something else's secret.
  }
  throw new Refusal(
    409,
    `The stored time-travel record ${fault}, and is left untouched. ` +
      'Upgrade this replica, use another key, or delete the record yourself.',
  );
}

function readFields(fields: Record<string, unknown>): TravelRecord | undefined {
  const { frozenAt, offsetNanos, change } = fields;
  const turn = isRecord(fields.turn) ? (fields.turn as unknown as TurnRecord) : undefined;
  const walk = isRecord(fields.walk) ? (fields.walk as unknown as WalkRecord) : undefined;
  if (typeof frozenAt === 'string') {
    return { trip: { frozenAt: Temporal.Instant.from(frozenAt) }, turn, walk, change };
  }
  if (typeof offsetNanos !== 'string' || !/^-?\d{1,21}$/.test(offsetNanos)) return undefined;
  const offset = BigInt(offsetNanos);
  const isRealTime = offset === 0n && turn !== undefined;
  return { trip: isRealTime ? undefined : { offset }, turn, change };
}
