import { Clock } from '../../clock/clock.js';
import type { AppTime, Follower } from '../../clock/follower.js';
import type { Argument, RedisConnection, Script } from '../redis-connection.js';
import { cannotFollow, explainFailure } from '../redis-failure.js';
import type { RedisTarget } from '../redis-option.js';
import { connectAndCheck } from '../server-check.js';
import { type ToldTime, toldTimeOf } from '../told-time.js';
import { Turns } from '../turns.js';
import { type Progress, recordKeyOf, shortenScript } from './shorten-script.js';

/** Redis keeps a key through the millisecond in which it expires. */
const LAST_MILLIS_OF_A_KEY = 2;

/** On staging, keys expire in real time, and each move forward shortens them. */
export class ReplicasFollower implements Follower {
  readonly name = 'Redis';
  private readonly turns = new Turns();
  private readonly script: Script;
  private readonly recordKey: string;
  private connection: RedisConnection | undefined;
  private isClosed = false;

  private constructor(private readonly target: RedisTarget) {
    this.script = shortenScript(target);
    this.recordKey = recordKeyOf(target);
  }

  static async open(target: RedisTarget): Promise<ReplicasFollower> {
    const follower = new ReplicasFollower(target);
    await follower.connected();
    return follower;
  }

  follow(time: AppTime): Promise<void> {
    return this.turns.take(async () => {
      if (this.isClosed) return;
      try {
        await this.moveTo(toldTimeOf(time));
      } catch (error) {
        this.connection?.close();
        throw explainFailure(this.target.address, error);
      }
    });
  }

  close(): Promise<void> {
    return this.turns.take(() => {
      this.isClosed = true;
      this.connection?.close();
      return Promise.resolve();
    });
  }

  private async moveTo({ kind, millis }: ToldTime): Promise<void> {
    const realTime = Clock.system();
    let progress: Progress = 'waiting';
    let allGoneAt = 0;
    while (progress !== 'done') {
      // Once it is recorded the time is not sent again, since another replica may have a later one.
      const time: Argument[] = progress === 'waiting' ? [kind, millis, realTime.epochMillis()] : [];
      const batch = await this.shortenBatch(time);
      if (batch.hasDueKeys) allGoneAt = realTime.monotonic() + LAST_MILLIS_OF_A_KEY;
      progress = batch.progress;
    }
    while (realTime.monotonic() < allGoneAt) await realTime.sleep(1);
  }

  private async shortenBatch(
    time: readonly Argument[],
  ): Promise<{ progress: Progress; hasDueKeys: boolean }> {
    const connection = await this.connected();
    const reply = await connection.run(this.script, () => [this.recordKey, ...time]);
    const [text, dueCount] = reply as [Buffer, number];
    const progress = text.toString() as Progress;
    if (progress === 'unreadable') {
      throw cannotFollow(
        this.target.address,
        `the key ${this.recordKey} is in a format that this version does not know`,
        'Upgrade nestjs-clock, or return to real time and delete that key.',
      );
    }
    return { progress, hasDueKeys: dueCount > 0 };
  }

  private async connected(): Promise<RedisConnection> {
    if (this.connection?.isOpen) return this.connection;
    const key = this.recordKey;
    this.connection = await connectAndCheck(this.target, [
      ['hgetall', key],
      ['hset', key, 'field', 'value'],
      ['unlink', key],
      ['sadd', `${key}:shortened`, 'member'],
      ['sismember', `${key}:shortened`, 'member'],
    ]);
    return this.connection;
  }
}
