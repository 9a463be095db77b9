import { Clock } from '../clock/clock.js';
import { type AppTime, type Follower, type TimeOwner, awaitAll } from '../clock/follower.js';
import { TIMING } from '../clock/timing.js';
import { openPostgresFollower } from '../postgres/open-postgres-follower.js';
import { openRedisFollower } from '../redis/open-redis-follower.js';
import { warn } from '../values/warn.js';
import type { AppOnClockSettings } from './app-on-clock-settings.js';
import type { Part } from './part.js';

/** Two readings of the machine's time that are this close were meant to be the same. */
const SAME_TIME_NANOS = 500_000_000n;

/** Opens all that the options name, or else none. A new kind of server is added here. */
export async function openServers(
  { redis = [], postgres = [] }: AppOnClockSettings,
  owner: TimeOwner,
): Promise<Follower[]> {
  const outcomes = await Promise.allSettled([
    ...redis.map((target) => openRedisFollower(target, owner)),
    ...postgres.map((url) => openPostgresFollower(url, owner)),
  ]);
  const opened = outcomes.flatMap((each) => (each.status === 'fulfilled' ? each.value : []));
  const failure = outcomes.find((each) => each.status === 'rejected');
  if (!failure) return opened;
  await Promise.allSettled(opened.map((follower) => follower.close()));
  throw failure.reason;
}

/** The servers of an app whose time is this process's own, as in a test. */
export class ProcessServers implements Part {
  /** Kept while it is about right, since each new reading would differ a little and count as a move. */
  private offsetNanos = 0n;

  private constructor(
    private readonly clock: Clock,
    private readonly followers: readonly Follower[],
  ) {
    const { timers, motion, isMachine } = clock[TIMING];
    for (const follower of followers) timers.control?.followers.set(follower, () => this.time());
    if (followers.length === 0 || timers.control || isMachine || motion() === 'still') return;
    warn(
      'CLOCK_NOT_DRIVEN',
      'This clock does not report its moves, so the servers get its time only at start-up. ' +
        'Override CLOCK with new TestClock(moment, zone).',
    );
  }

  static async open(clock: Clock, settings: AppOnClockSettings): Promise<ProcessServers> {
    const followers = await unwatched(clock, () => openServers(settings, 'process'));
    return new ProcessServers(clock, followers);
  }

  /** The same followers, which read this clock whatever time they are told. */
  withOwnTime(): Follower[] {
    return this.followers.map((follower) => ({
      name: follower.name,
      follow: () => unwatched(this.clock, () => follower.follow(this.time())),
      close: () => follower.close(),
    }));
  }

  /** The hooks tell it again, since the app may have made its tables meanwhile. */
  async tellTime(): Promise<void> {
    await this.callEach((follower) => follower.follow(this.time()));
  }

  async onModuleInit(): Promise<void> {
    await this.tellTime();
  }

  async onApplicationBootstrap(): Promise<void> {
    await this.tellTime();
  }

  async onApplicationShutdown(): Promise<void> {
    const { control } = this.clock[TIMING].timers;
    for (const follower of this.followers) control?.followers.delete(follower);
    await this.callEach((follower) => follower.close());
  }

  private async callEach(call: (follower: Follower) => Promise<void>): Promise<void> {
    await awaitAll(unwatched(this.clock, () => this.followers.map(call)));
  }

  private time(): AppTime {
    const { motion, isMachine } = this.clock[TIMING];
    if (!isMachine || motion() === 'still') {
      return { kind: 'still', epochNanos: this.clock.now().epochNanoseconds };
    }
    const offsetNanos = offsetOf(this.clock);
    if (isAboutZero(offsetNanos)) return { kind: 'real' };
    if (!isAboutZero(offsetNanos - this.offsetNanos)) this.offsetNanos = offsetNanos;
    return { kind: 'running', offsetNanos: this.offsetNanos };
  }
}

export function isMachineTime(clock: Clock): boolean {
  return clock[TIMING].isMachine === true && isAboutZero(offsetOf(clock));
}

function offsetOf(clock: Clock): bigint {
  return clock.now().epochNanoseconds - Clock.system().now().epochNanoseconds;
}

function isAboutZero(nanos: bigint): boolean {
  return -SAME_TIME_NANOS < nanos && nanos < SAME_TIME_NANOS;
}

function unwatched<Result>(clock: Clock, work: () => Result): Result {
  const { control } = clock[TIMING].timers;
  return control ? control.unwatched(work) : work();
}
