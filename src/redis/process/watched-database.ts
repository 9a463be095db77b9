import { randomBytes } from 'node:crypto';
import type { Socket } from 'node:net';
import { Clock } from '../../clock/clock.js';
import type { RedisConnection, Script } from '../redis-connection.js';
import type { RedisTarget } from '../redis-option.js';
import { connectAndCheck } from '../server-check.js';
import { CommandFeed, MARK_PREFIX, type SeenChange, type SeenMark } from './command-feed.js';
import {
  type Order,
  type ScriptReply,
  decodeReply,
  encodeOrders,
  expiryScript,
} from './expiry-script.js';
import { openMonitor } from './monitor-socket.js';
import { ServerTime } from './server-time.js';

/** Enough calls to learn Redis's time to a fraction of a round trip. */
const FIRST_CALLS = 8;

export interface Exchange extends ScriptReply {
  /** What the app did before the script ran, and after the changes that were last taken. */
  readonly earlierChanges: readonly SeenChange[];
}

/** Two connections to a database: one shows what the app does, and one runs the script. */
export class WatchedDatabase {
  readonly serverTime = new ServerTime();
  private readonly realTime = Clock.system();
  private readonly markStart = `${MARK_PREFIX}${randomBytes(6).toString('hex')}:`;
  private calls = 0;

  private constructor(
    private readonly connection: RedisConnection,
    private readonly monitor: Socket,
    private readonly feed: CommandFeed,
    private readonly script: Script,
  ) {}

  /** @param onChanges Called when the app has changed an expiry. */
  static async open(target: RedisTarget, onChanges: () => void): Promise<WatchedDatabase> {
    const connection = await connectAndCheck(target, []);
    const feed = new CommandFeed(target.address.db);
    let monitor: Socket | undefined;
    try {
      monitor = await openMonitor(target.address, {
        onLines: (lines) => {
          for (const line of lines) feed.read(line);
          if (feed.hasChanges) onChanges();
        },
        onLost: () => connection.close(),
      });
      const database = new WatchedDatabase(connection, monitor, feed, expiryScript(target));
      for (let left = FIRST_CALLS; left > 0; left--) await database.call([]);
      return database;
    } catch (error) {
      connection.close();
      monitor?.destroy();
      throw error;
    }
  }

  get isOpen(): boolean {
    return this.connection.isOpen;
  }

  /** Redis's time in whole epoch milliseconds, as far as it is known here. */
  now(): number {
    return Math.ceil(this.serverTime.at(this.realTime.monotonic()));
  }

  /** The changes that have been shown so far. Not to be called during an exchange. */
  takeChanges(): SeenChange[] {
    return this.feed.take();
  }

  /** Carries out the orders, and scans from `cursor` if there is one. One at a time. */
  async exchange(orders: readonly Order[], cursor?: string): Promise<Exchange> {
    const { reply, mark } = await this.call(orders, cursor);
    return { ...decodeReply(reply), earlierChanges: this.feed.take(mark.changesBefore) };
  }

  close(): void {
    this.connection.close();
    this.monitor.destroy();
  }

  private async call(
    orders: readonly Order[],
    cursor?: string,
  ): Promise<{ reply: unknown; mark: SeenMark }> {
    const args = cursor === undefined ? [encodeOrders(orders)] : [encodeOrders(orders), cursor];
    const sentAt = this.realTime.monotonic();
    const reply = await this.connection.run(this.script, () => {
      const name = `${this.markStart}${this.calls++}`;
      this.feed.expect(name);
      return [name, ...args];
    });
    const repliedAt = this.realTime.monotonic();
    const mark = await this.feed.untilMark();
    this.serverTime.note(sentAt, mark.at, repliedAt);
    return { reply, mark };
  }
}
