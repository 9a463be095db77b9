import type { Logger } from '@nestjs/common';
import { Clock } from '../clock/clock.js';
import type { Timer } from '../clock/timer.js';
import { ClockError } from '../values/errors.js';
import { Refusal } from './refusal.js';
import type { TravelStore } from './travel-store.js';
import { type Trip, readRecord, writeRecord } from './trip.js';

const POLL_INTERVAL = 250;
const STORE_IS_DOWN =
  'The time-travel store is unavailable, so this replica keeps its last known time.';

/** Keeps this replica at the store's time. Reading the clock never comes here. */
export class SharedTime {
  /** Why this replica may be behind the others, if it may be. */
  problem: string | undefined;
  private record: string | null = null;
  private writes = 0;
  private failedWrites = 0;
  private lastWrite: Promise<unknown> = Promise.resolve();
  private poller: Timer | undefined;

  constructor(
    private readonly store: TravelStore,
    private readonly moveApp: (trip: Trip | undefined) => void,
    private readonly logger: Logger,
  ) {}

  /** Polling, unlike a subscription, needs no second connection and cannot miss a message. */
  follow(): void {
    let isBusy = false;
    const poll = async (): Promise<void> => {
      if (isBusy) return;
      isBusy = true;
      await this.catchUp();
      isBusy = false;
    };
    this.poller ??= Clock.system().setInterval(poll, POLL_INTERVAL).unref();
  }

  stop(): void {
    this.poller?.cancel();
  }

  /** Never rejects: a failure becomes `problem`. */
  async catchUp(): Promise<void> {
    const { writes } = this;
    try {
      const record = await this.store.read();
      // A write that ended meanwhile may be newer than this read.
      if (writes === this.writes) this.adopt(record);
    } catch (error) {
      this.report(error);
    }
  }

  /** One at a time, so that only other replicas contend for the store. */
  change(move: (trip: Trip | undefined) => Trip | undefined): Promise<void> {
    const { failedWrites } = this;
    const write = this.lastWrite.then(async () => {
      if (failedWrites !== this.failedWrites) throw new Refusal(503, STORE_IS_DOWN);
      try {
        const record = await this.store.update((old) => writeRecord(move(readRecord(old))));
        this.writes++;
        this.adopt(record);
      } catch (error) {
        if (error instanceof ClockError) throw error;
        this.report(error);
        if (error instanceof Refusal) throw error;
        this.failedWrites++;
        throw new Refusal(503, STORE_IS_DOWN);
      }
    });
    this.lastWrite = write.catch(() => undefined);
    return write;
  }

  private adopt(record: string | null): void {
    if (record !== this.record) {
      const trip = readRecord(record);
      this.record = record;
      this.moveApp(trip);
    }
    if (this.problem !== undefined) this.logger.log('The time-travel store is usable again.');
    this.problem = undefined;
  }

  private report(error: unknown): void {
    const problem = error instanceof Refusal ? error.message : STORE_IS_DOWN;
    if (problem === this.problem) return;
    this.problem = problem;
    const cause =
      error instanceof Refusal ? '' : ` Cause: ${JSON.stringify(String(error).slice(0, 200))}`;
    this.logger.error(problem + cause);
  }
}
