import type { Logger } from '@nestjs/common';
import { Clock } from '../../clock/clock.js';
import type { Timer } from '../../clock/timer.js';
import { ClockError } from '../../values/errors.js';
import type { Temporal } from '../../values/temporal.js';
import { Refusal } from '../refusal.js';
import { type TravelRecord, readRecord, writeRecord } from './travel-record.js';
import { MemoryTravelStore, type TravelStore } from './travel-store.js';
import { isSameTrip } from '../trips/trip.js';

const POLL_INTERVAL = 250;
/** During a turn, time may move at any moment, and a walk waits for this replica's workers. */
export const QUICK_POLL_INTERVAL = 20;
/** The holder of a turn writes each second. After this silence it is taken for dead. */
const TURN_TIMEOUT = 5000;
/**
 * A replica reads the store again before a request if its last read is older than this, and a write
 * waits this long before it answers. So after a write, every healthy replica has the new time.
 */
const LEASE = 400;
const STORE_IS_DOWN = 'The time-travel store is unavailable, so this replica';

/**
 * Computes the new record from the current one, or gives the same one to write nothing. It is called
 * again if another replica writes first.
 */
type Change = (record: TravelRecord, real: Temporal.Instant) => TravelRecord;

/** What `SharedTime` needs from the running app. */
export interface Replica {
  realNow(): Temporal.Instant;
  /** @param real The real time at which the move was computed, if this replica computed it. */
  moveApp(record: TravelRecord, real?: Temporal.Instant): void;
}

/** Keeps this replica at the store's time. Reading the clock never reads the store. */
export class SharedTime {
  /** Set while the store is unusable, so that this replica may be behind the others. */
  problem: string | undefined;
  /** The last record that this replica has seen. */
  record: TravelRecord = { trip: undefined };
  readonly hasReplicas: boolean;
  /** Called after each read or write that worked. */
  readonly listeners = new Set<() => void>();
  private readonly realTime = Clock.system();
  /** The record's text. Unset until the store has first answered. */
  private text: string | null | undefined;
  /** When the text was first seen. Replicas' machines may disagree on the time, so none is stored. */
  private seenAt = 0;
  private leaseEnd = 0;
  private reading: Promise<void> | undefined;
  private writes = 0;
  private failedWrites = 0;
  private lastWrite: Promise<unknown> = Promise.resolve();
  private poller: Timer | undefined;
  private quickPoll: Timer | undefined;

  constructor(
    private readonly store: TravelStore,
    private readonly replica: Replica,
    private readonly logger: Logger,
  ) {
    this.hasReplicas = !(store instanceof MemoryTravelStore);
  }

  /** The real milliseconds for which the record has not changed. */
  get silence(): number {
    return this.realTime.monotonic() - this.seenAt;
  }

  /** Whether a request of a living replica has the turn. */
  get isTurnTaken(): boolean {
    return this.record.turn !== undefined && this.silence < TURN_TIMEOUT;
  }

  private get storeIsDownMessage(): string {
    const state = this.text === undefined ? 'is on real time' : 'keeps its last known time';
    return `${STORE_IS_DOWN} ${state}.`;
  }

  /** Polling, unlike a subscription, needs no second connection and cannot miss a message. */
  startPolling(): void {
    if (!this.hasReplicas) return;
    this.poller ??= this.realTime.setInterval(() => this.sync(), POLL_INTERVAL).unref();
  }

  stopPolling(): void {
    this.poller?.cancel();
    this.poller = undefined;
  }

  /** Reads the store. It never rejects: a failure becomes `problem`. */
  sync(): Promise<void> {
    return (this.reading ??= this.read().finally(() => (this.reading = undefined)));
  }

  /** A read for the request to await, if polling has fallen behind and the store is not down. */
  refresh(): Promise<void> | undefined {
    if (!this.hasReplicas || this.problem !== undefined) return undefined;
    const arrival = this.realTime.monotonic();
    if (arrival < this.leaseEnd) return undefined;
    // A read that was under way may have begun too long ago.
    return this.sync().then(() =>
      arrival < this.leaseEnd || this.problem !== undefined ? undefined : this.sync(),
    );
  }

  /** After a write, resolves once every healthy replica has it. */
  async untilReplicasKnow(): Promise<void> {
    if (this.hasReplicas) await this.realTime.sleep(LEASE + 10);
  }

  /** As {@link untilReplicasKnow}, for a turn that they have all seen: they then poll quickly. */
  async untilWatchersKnow(): Promise<void> {
    if (this.hasReplicas) await this.realTime.sleep(3 * QUICK_POLL_INTERVAL);
  }

  /** Writes run one at a time, so that only other replicas contend for the store. */
  write(change: Change): Promise<TravelRecord> {
    const { failedWrites } = this;
    const write = this.lastWrite.then(() => {
      if (failedWrites !== this.failedWrites) throw new Refusal(503, this.storeIsDownMessage);
      return this.writeNow(change);
    });
    this.lastWrite = write.catch(() => undefined);
    return write;
  }

  private async read(): Promise<void> {
    const { writes } = this;
    const startedAt = this.realTime.monotonic();
    try {
      const text = await this.store.read();
      // A write that ended meanwhile may be newer than this read.
      if (writes !== this.writes) return;
      this.apply(text);
      this.leaseEnd = this.isTurnTaken ? startedAt : startedAt + LEASE;
      if (this.isTurnTaken) this.pollSoon();
    } catch (error) {
      this.reportProblem(error);
    }
  }

  private pollSoon(): void {
    if (!this.poller) return;
    this.quickPoll?.cancel();
    this.quickPoll = this.realTime.setTimeout(() => this.sync(), QUICK_POLL_INTERVAL).unref();
  }

  private async writeNow(change: Change): Promise<TravelRecord> {
    try {
      let real: Temporal.Instant | undefined;
      const text = await this.store.update((oldText) => {
        const old = oldText === this.text ? this.record : readRecord(oldText);
        real = this.replica.realNow();
        const record = change(old, real);
        return record === old ? oldText : writeRecord(record);
      });
      this.writes++;
      this.apply(text, real);
      return this.record;
    } catch (error) {
      if (error instanceof ClockError) throw error;
      this.reportProblem(error);
      if (error instanceof Refusal) throw error;
      this.failedWrites++;
      throw new Refusal(503, this.storeIsDownMessage);
    }
  }

  private apply(text: string | null, real?: Temporal.Instant): void {
    const isNew = text !== (this.text ?? null);
    const before = this.record;
    if (isNew) {
      this.record = readRecord(text);
      this.seenAt = this.realTime.monotonic();
    }
    this.text = text;
    if (isNew && !isOnlyAboutTurn(before, this.record)) this.replica.moveApp(this.record, real);
    if (this.problem !== undefined) this.logger.log('The time-travel store is usable again.');
    this.problem = undefined;
    for (const listener of this.listeners) listener();
  }

  private reportProblem(error: unknown): void {
    const problem = error instanceof Refusal ? error.message : this.storeIsDownMessage;
    if (problem === this.problem) return;
    this.problem = problem;
    const cause =
      error instanceof Refusal ? '' : ` Cause: ${JSON.stringify(String(error).slice(0, 200))}`;
    this.logger.error(problem + cause);
  }
}

/** Taking, keeping and giving up a turn is no move. The end of a reset or of a walk is one. */
function isOnlyAboutTurn(before: TravelRecord, after: TravelRecord): boolean {
  const endsReset = before.turn?.resetBy !== undefined && !after.turn && !before.trip;
  const endsWalk = before.walk !== undefined && !after.walk;
  if (endsReset || endsWalk) return false;
  return (before.turn ?? after.turn) !== undefined && isSameTrip(before.trip, after.trip);
}
