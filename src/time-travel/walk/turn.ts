// Moves take turns through the travel record alone, so any TravelStore will do.
import { randomUUID } from 'node:crypto';
import { Clock } from '../../clock/clock.js';
import type { Timer } from '../../clock/timer.js';
import type { Temporal } from '../../values/temporal.js';
import { Refusal } from '../refusal.js';
import { QUICK_POLL_INTERVAL, type SharedTime } from '../store/shared-time.js';
import type { TravelRecord } from '../store/travel-record.js';

const HEARTBEAT = 1000;
/** A release that fails is tried again at each heartbeat, this many times. */
const RELEASE_TRIES = 60;

export const TURN_LOST =
  'The stored time was changed by someone else, or was lost, while this move was under way.';

export type Time = Pick<TravelRecord, 'trip' | 'walk'>;
type TimeChange = (record: TravelRecord, real: Temporal.Instant) => Time;

const realTime = Clock.system();

/** One request's right to move the time and tell the servers. */
export class Turn {
  private readonly id = randomUUID();
  private heartbeat: Timer | undefined;

  constructor(private readonly shared: SharedTime) {}

  get isHeld(): boolean {
    return this.shared.record.turn?.holder === this.id;
  }

  /** Whether a `DELETE` is waiting for this turn to end. */
  get isAskedToStop(): boolean {
    const resetBy = this.shared.record.turn?.resetBy;
    return resetBy !== undefined && resetBy !== this.id;
  }

  /** Takes the turn if it is free, or if its holder is dead. */
  async tryToTake(isReset = false): Promise<boolean> {
    const { shared, id } = this;
    const deadChange = shared.isTurnTaken ? undefined : shared.record.change;
    const resetBy = isReset ? id : undefined;
    await shared.write((record) => {
      const { turn, change } = record;
      if (!turn || change === deadChange) return { ...record, turn: { holder: id, resetBy } };
      return isReset && !turn.resetBy ? { ...record, turn: { ...turn, resetBy } } : record;
    });
    if (!this.isHeld) return false;
    const beat = (): Promise<void> => this.write((record) => record).catch(() => undefined);
    this.heartbeat = realTime.setInterval(beat, HEARTBEAT).unref();
    return true;
  }

  /** Waits for the turn. Gives false if `DELETE` is sent meanwhile, or if `isCalledOff`. */
  async take(isCalledOff: () => boolean): Promise<boolean> {
    const { shared } = this;
    const earlierReset = shared.record.turn?.resetBy;
    while (!isCalledOff()) {
      if (!shared.isTurnTaken && (await this.tryToTake())) return true;
      await this.pause();
      const reset = shared.record.turn?.resetBy;
      if (reset !== undefined && reset !== earlierReset) return false;
    }
    return false;
  }

  /** Asks the holder to stop, and goes before all who are waiting. */
  async takeForReset(): Promise<void> {
    while (!(await this.tryToTake(true))) await this.pause();
  }

  /** Waits until a `DELETE` that stopped this move has ended. */
  async untilResetEnds(): Promise<void> {
    const { shared } = this;
    while (shared.isTurnTaken && this.isAskedToStop && shared.problem === undefined) {
      await realTime.sleep(QUICK_POLL_INTERVAL);
      await shared.sync();
    }
  }

  /** @throws Refusal if the store is down, or another has taken the turn. */
  async write(change: TimeChange): Promise<void> {
    const { turn } = await this.shared.write((record, real) => {
      if (record.turn?.holder !== this.id) return record;
      const { trip, walk } = change(record, real);
      return { trip, walk, turn: record.turn };
    });
    if (turn?.holder !== this.id) throw new Refusal(409, TURN_LOST);
  }

  /** Ends the turn, with a last change. It never rejects. */
  async release(change: TimeChange = (record) => record, tries = RELEASE_TRIES): Promise<void> {
    this.heartbeat?.cancel();
    try {
      await this.shared.write((record, real) => {
        if (record.turn?.holder !== this.id) return record;
        const { resetBy = this.id } = record.turn;
        const { trip, walk } = change(record, real);
        return { trip, walk, turn: resetBy === this.id ? undefined : { holder: resetBy, resetBy } };
      });
    } catch {
      if (tries > 1) realTime.setTimeout(() => this.release(change, tries - 1), HEARTBEAT).unref();
    }
  }

  private async pause(): Promise<void> {
    await realTime.sleep(QUICK_POLL_INTERVAL);
    await this.shared.sync();
    if (this.shared.problem !== undefined) throw new Refusal(503, this.shared.problem);
  }
}
