import type { AppTime, Follower, TimeOwner } from '../clock/follower.js';
import { ClockConfigError } from '../values/errors.js';
import { warn } from '../values/warn.js';
import { connect } from './connect.js';
import { explain } from './failures.js';
import { addressOf } from './postgres-option.js';
import { Session } from './session.js';

/** Keeps one database on the app's time. It takes calls in order, and reconnects when it must. */
export class PostgresFollower implements Follower {
  readonly name = 'PostgreSQL';
  private readonly address: string;
  private readonly warnedOf = new Set<string>();
  private session: Session | undefined;
  private lastCall: Promise<unknown> = Promise.resolve();
  private closing: Promise<void> | undefined;
  /** Whether this follower may have changed the schema, and has not restored it. */
  private isOnClock = false;

  constructor(
    private readonly url: string,
    private readonly owner: TimeOwner,
  ) {
    this.address = addressOf(url);
  }

  /** Connects, and checks the server and the rights. */
  check(): Promise<void> {
    return this.inTurn('cannot follow the clock', (session) => session.check());
  }

  async follow(time: AppTime): Promise<void> {
    if (this.closing) {
      throw new ClockConfigError(`PostgreSQL at ${this.address} was told a time after its close.`);
    }
    await this.tell(time);
  }

  close(): Promise<void> {
    this.closing ??= this.finish();
    return this.closing;
  }

  private async finish(): Promise<void> {
    await this.lastCall;
    try {
      if (this.owner === 'process' && this.isOnClock) await this.tell({ kind: 'real' });
    } finally {
      await this.session?.connection.close();
    }
  }

  private tell(time: AppTime): Promise<void> {
    const isReal = time.kind === 'real';
    const failed = isReal
      ? 'could not have its schema restored, which `select nestjs_clock.uninstall()` also does'
      : 'could not follow the clock';
    return this.inTurn(failed, async (session) => {
      await session.follow(time);
      this.isOnClock = !isReal;
      if (!isReal) this.warnOfRealTime(session.leftReal);
    });
  }

  private inTurn(failed: string, action: (session: Session) => Promise<void>): Promise<void> {
    const call = this.lastCall
      .then(() => this.withSession(action))
      .catch((error: unknown) => {
        throw explain(`PostgreSQL at ${this.address} ${failed}`, error);
      });
    this.lastCall = call.catch(() => undefined);
    return call;
  }

  /** A connection may have died unnoticed since the last call, so a new one gets a second try. */
  private async withSession(action: (session: Session) => Promise<void>): Promise<void> {
    const earlier = this.session;
    if (earlier && !earlier.connection.isLost) {
      try {
        await action(earlier);
        return;
      } catch (error) {
        if (!earlier.connection.wasDropped) throw error;
      }
    }
    this.session = new Session(await connect(this.url, this.owner), this.address, this.owner);
    await action(this.session);
  }

  private warnOfRealTime(leftReal: readonly string[]): void {
    const news = leftReal.filter((each) => !this.warnedOf.has(each));
    if (news.length === 0) return;
    for (const each of news) this.warnedOf.add(each);
    warn(
      'CLOCK_POSTGRES_REAL_TIME',
      `In PostgreSQL at ${this.address}, these may read the real time and not the clock: ` +
        `${news.join('; ')}. To make one follow, let it call a SQL function of yours that ` +
        'returns now().',
    );
  }
}
