import { Clock } from '../../clock/clock.js';
import type { AppTime, Follower } from '../../clock/follower.js';
import type { Timer } from '../../clock/timer.js';
import { explainFailure } from '../redis-failure.js';
import type { RedisTarget } from '../redis-option.js';
import { toldTimeOf } from '../told-time.js';
import { Turns } from '../turns.js';
import { ExpiryKeeper } from './expiry-keeper.js';
import { warnOfRedis } from './warnings.js';
import { WatchedDatabase } from './watched-database.js';

const HOLD_EVERY_MILLIS = 100;

type Task = (database: WatchedDatabase) => Promise<void>;

/** In a test, watches every expiry that is set, and makes it run out by the clock. */
export class ProcessFollower implements Follower {
  readonly name = 'Redis';
  private readonly turns = new Turns();
  private readonly keeper: ExpiryKeeper;
  private database: WatchedDatabase | undefined;
  private timer: Timer | undefined;
  private isNewKeysTurnWaiting = false;
  private isClosed = false;

  private constructor(private readonly target: RedisTarget) {
    this.keeper = new ExpiryKeeper(target.patterns);
  }

  static async open(target: RedisTarget): Promise<ProcessFollower> {
    const follower = new ProcessFollower(target);
    try {
      await follower.inTurn(() => Promise.resolve());
    } catch (error) {
      follower.isClosed = true;
      throw error;
    }
    follower.holdAllKeysSoon();
    return follower;
  }

  follow(time: AppTime): Promise<void> {
    this.keeper.tell(toldTimeOf(time));
    return this.inTurn((database) => this.keeper.catchUp(database));
  }

  close(): Promise<void> {
    return this.turns.take(async () => {
      this.isClosed = true;
      this.timer?.cancel();
      if (this.database?.isOpen) await this.keeper.release(this.database).catch(ignoreFailure);
      this.database?.close();
    });
  }

  private holdAllKeysSoon(): void {
    if (this.isClosed) return;
    const hold = (): void => {
      void this.inTurn((database) => this.keeper.holdAllKeys(database))
        .catch(ignoreFailure)
        .then(() => this.holdAllKeysSoon());
    };
    this.timer = Clock.system().setTimeout(hold, HOLD_EVERY_MILLIS).unref();
  }

  private holdNewKeys(): void {
    if (this.isNewKeysTurnWaiting) return;
    this.isNewKeysTurnWaiting = true;
    const turn = this.turns.take(() => {
      this.isNewKeysTurnWaiting = false;
      return this.run((database) => this.keeper.holdNewKeys(database));
    });
    turn.catch(ignoreFailure);
  }

  private inTurn(task: Task): Promise<void> {
    return this.turns.take(() => this.run(task));
  }

  private async run(task: Task): Promise<void> {
    if (this.isClosed) return;
    try {
      await task(await this.connected());
    } catch (error) {
      // It is not known what Redis did, so the next task starts with a scan.
      this.database?.close();
      throw explainFailure(this.target.address, error);
    }
  }

  private async connected(): Promise<WatchedDatabase> {
    const last = this.database;
    if (last?.isOpen) return last;
    last?.close();
    this.database = await WatchedDatabase.open(this.target, () => this.holdNewKeys());
    await this.keeper.scan(this.database);
    if (last) warnOfRedis('lost');
    return this.database;
  }
}

/** Keys run on in real time, and the next `follow` reports a fault that lasts. */
function ignoreFailure(): void {}
