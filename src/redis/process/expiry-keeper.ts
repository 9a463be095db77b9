import { Clock } from '../../clock/clock.js';
import { keyMatcher } from '../key-pattern.js';
import type { ToldTime } from '../told-time.js';
import type { SeenChange } from './command-feed.js';
import type { Order } from './expiry-script.js';
import { Ledger } from './ledger.js';
import { Timeline } from './timeline.js';
import type { WatchedDatabase } from './watched-database.js';

const KEYS_PER_CALL = 1000;

interface Move {
  readonly time: ToldTime;
  /** This process's monotonic time when the clock moved. */
  readonly toldAt: number;
}

/**
 * Keeps each key's real expiry at the time that it has left on the clock. It replays the app's
 * commands, the clock's moves and its own calls in the order in which they happened. Only one of
 * its async methods may run at a time.
 */
export class ExpiryKeeper {
  private readonly realTime = Clock.system();
  private readonly timeline = new Timeline();
  private readonly ledger: Ledger;
  private readonly moves: Move[] = [];
  private hasUnseenKeys = false;

  constructor(patterns: readonly string[]) {
    this.ledger = new Ledger(this.timeline, keyMatcher(patterns));
  }

  /** Commands that Redis runs from now on count from this time, however late they are shown. */
  tell(time: ToldTime): void {
    this.moves.push({ time, toldAt: this.realTime.monotonic() });
  }

  /** Finds the keys whose expiry was set while nothing watched. */
  async scan(database: WatchedDatabase): Promise<void> {
    this.hasUnseenKeys = false;
    let cursor = '0';
    do {
      const page = await database.exchange([], cursor);
      // No move is made yet, so that the keys on later pages age by it too.
      for (const seen of page.earlierChanges) this.apply(seen);
      for (const [key, expiry] of page.readings) this.ledger.noteFound(key, expiry, page.now);
      cursor = page.cursor;
    } while (cursor !== '0');
  }

  /** Resolves once every key has the last time that was told. */
  async catchUp(database: WatchedDatabase): Promise<void> {
    await this.replayAll(database);
    await this.settle(database, this.ledger.keys());
  }

  /** Sees to the keys that the app has just written. */
  async holdNewKeys(database: WatchedDatabase): Promise<void> {
    this.replay(database, database.takeChanges());
    await this.settle(database, this.ledger.takeChangedKeys());
  }

  /** Gives back to each key the real time that has passed. */
  async holdAllKeys(database: WatchedDatabase): Promise<void> {
    this.replay(database, database.takeChanges());
    await this.settle(database, this.ledger.keys());
  }

  /** Leaves each key the time that it has on the clock, to run out in real time. */
  async release(database: WatchedDatabase): Promise<void> {
    await this.replayAll(database);
    this.timeline.release(database.now());
    await this.settle(database, this.ledger.keys());
  }

  private async replayAll(database: WatchedDatabase): Promise<void> {
    const lastMove = this.moves.at(-1);
    const { earlierChanges } = await database.exchange([]);
    this.replay(database, earlierChanges);
    if (this.hasUnseenKeys) await this.scan(database);
    while (lastMove && this.moves.includes(lastMove)) this.makeNextMove(database);
  }

  private async settle(database: WatchedDatabase, keys: readonly string[]): Promise<void> {
    for (let start = 0; start < keys.length; start += KEYS_PER_CALL) {
      let orders = this.ordersFor(database, keys.slice(start, start + KEYS_PER_CALL));
      while (orders.length > 0) {
        await this.carryOut(database, orders);
        // A key that was read may need more, and one that was ended is read until it is gone.
        const open = orders.filter(({ kind }) => kind === 'read' || kind === 'end');
        const openKeys = open.map(({ key }) => key);
        orders = this.ordersFor(database, openKeys);
      }
    }
    if (this.hasUnseenKeys) await this.scan(database);
  }

  private ordersFor(database: WatchedDatabase, keys: readonly string[]): Order[] {
    const now = database.now();
    return keys.map((key) => this.ledger.orderFor(key, now)).filter((order) => order !== undefined);
  }

  private async carryOut(database: WatchedDatabase, orders: readonly Order[]): Promise<void> {
    const { earlierChanges, readings, now } = await database.exchange(orders);
    this.replay(database, earlierChanges);
    for (const order of orders) {
      const reading = readings.get(order.key);
      if (reading === undefined) this.ledger.noteWritten(order, now);
      else this.ledger.noteRead(order.key, reading, now);
    }
  }

  /**
   * Commands and moves are ordered by their times. A mark sent with each move would not do: Redis
   * may serve the app's connection first, even if the mark reached it earlier.
   */
  private replay(database: WatchedDatabase, changes: readonly SeenChange[]): void {
    for (const seen of changes) {
      while (this.moves[0] && database.serverTime.at(this.moves[0].toldAt) <= seen.at) {
        this.makeNextMove(database);
      }
      this.apply(seen);
    }
  }

  private apply({ change, at }: SeenChange): void {
    if (change.kind === 'swap') this.hasUnseenKeys = true;
    this.ledger.apply(change, Math.floor(at));
  }

  private makeNextMove({ serverTime }: WatchedDatabase): void {
    const move = this.moves.shift();
    if (move) this.timeline.moveTo(move.time, Math.floor(serverTime.at(move.toldAt)));
  }
}
