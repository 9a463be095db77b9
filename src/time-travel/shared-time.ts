import type { Logger } from '@nestjs/common';
import { Clock } from '../clock/clock.js';
import type { Timer } from '../clock/timer.js';
import { ClockError } from '../values/errors.js';
import type { Temporal } from '../values/temporal.js';
import { Refusal } from './refusal.js';
import { MemoryTravelStore, type TravelStore } from './travel-store.js';
import { type Trip, readRecord, writeRecord } from './trip.js';

const POLL_INTERVAL = 250;
/**
 * A replica reads the store again before a request if its last read is older than this, and a write
 * waits this long before it answers. So after a write, every healthy replica has the new time.
 */
const LEASE = 400;
const STORE_IS_DOWN = 'The time-travel store is unavailable, so this replica';

/** Computes the new trip from the current one. It is called again if another replica writes first. */
type Change = (trip: Trip | undefined, real: Temporal.Instant) => Trip | undefined;

/** What `SharedTime` needs from the running app. */
export interface Replica {
  realNow(): Temporal.Instant;
  /** @param real The real time at which the move was computed, if this replica computed it. */
  moveApp(trip: Trip | undefined, real?: Temporal.Instant): void;
}

/** Keeps this replica at the store's time. Reading the clock never reads the store. */
export class SharedTime {
  /** Set while the store is unusable, so that this replica may be behind the others. */
  problem: string | undefined;
  private readonly realTime = Clock.system();
  private readonly hasReplicas: boolean;
  /** Unset until the store has first answered. */
  private record: string | null | undefined;
  private leaseEnd = 0;
  private reading: Promise<void> | undefined;
  private writes = 0;
  private failedWrites = 0;
  private lastWrite: Promise<unknown> = Promise.resolve();
  private poller: Timer | undefined;

  constructor(
    private readonly store: TravelStore,
    private readonly replica: Replica,
    private readonly logger: Logger,
  ) {
    this.hasReplicas = !(store instanceof MemoryTravelStore);
  }

  private get storeIsDownMessage(): string {
    const state = this.record === undefined ? 'is on real time' : 'keeps its last known time';
    return `${STORE_IS_DOWN} ${state}.`;
  }

  /** Polling, unlike a subscription, needs no second connection and cannot miss a message. */
  startPolling(): void {
    if (!this.hasReplicas) return;
    this.poller ??= this.realTime.setInterval(() => this.sync(), POLL_INTERVAL).unref();
  }

  stopPolling(): void {
    this.poller?.cancel();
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

  /** Calls `onCommit` once the store has the change, and resolves once every replica has it. */
  async change(change: Change, onCommit?: () => unknown): Promise<void> {
    await this.write(change);
    onCommit?.();
    if (this.hasReplicas) await this.realTime.sleep(LEASE + 10);
  }

  /** An app that is on real time writes a zero offset first, so that other replicas notice the reset. */
  async returnToRealTime(): Promise<void> {
    if (this.hasReplicas && !this.record) await this.change((trip) => trip ?? { offset: 0n });
    await this.change(() => undefined);
  }

  private async read(): Promise<void> {
    const { writes } = this;
    const leaseEnd = this.realTime.monotonic() + LEASE;
    try {
      const record = await this.store.read();
      // A write that ended meanwhile may be newer than this read.
      if (writes !== this.writes) return;
      this.applyRecord(record);
      this.leaseEnd = leaseEnd;
    } catch (error) {
      this.reportProblem(error);
    }
  }

  /** Writes run one at a time, so that only other replicas contend for the store. */
  private write(change: Change): Promise<void> {
    const { failedWrites } = this;
    const write = this.lastWrite.then(async () => {
      if (failedWrites !== this.failedWrites) throw new Refusal(503, this.storeIsDownMessage);
      try {
        let real: Temporal.Instant | undefined;
        const record = await this.store.update((old) =>
          writeRecord(change(readRecord(old), (real = this.replica.realNow()))),
        );
        this.writes++;
        this.applyRecord(record, real);
      } catch (error) {
        if (error instanceof ClockError) throw error;
        this.reportProblem(error);
        if (error instanceof Refusal) throw error;
        this.failedWrites++;
        throw new Refusal(503, this.storeIsDownMessage);
      }
    });
    this.lastWrite = write.catch(() => undefined);
    return write;
  }

  private applyRecord(record: string | null, real?: Temporal.Instant): void {
    if (record !== (this.record ?? null)) this.replica.moveApp(readRecord(record), real);
    this.record = record;
    if (this.problem !== undefined) this.logger.log('The time-travel store is usable again.');
    this.problem = undefined;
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
