import { Clock } from '../clock/clock.js';
import type { AppTime, TimeOwner } from '../clock/follower.js';
import { ClockConfigError } from '../values/errors.js';
import { warn } from '../values/warn.js';
import { type Connection, LONG_REPLY_MILLIS } from './connection.js';
import { mayPass } from './failures.js';
import { FINGERPRINT, type Fingerprint, takeFingerprint } from './fingerprint.js';
import { Rewriter } from './rewriter.js';
import { FORMAT, INSTALL, STORED_FORMAT } from './sql/schema.js';
import { SEQUENCE, TEST_LOCK, TURN_LOCK, encode, isTravelling } from './sql/stored-time.js';
import { inTransaction } from './transaction.js';

/** Moves the time, unless a definition has changed or it is another's turn. */
const STEP = `select case when ${FINGERPRINT} = $3 and pg_try_advisory_xact_lock(${TURN_LOCK})
  then setval('${SEQUENCE}'::text::regclass, $4) end as stored`;

const IS_TEST_ALIVE = `not pg_try_advisory_xact_lock_shared(${TEST_LOCK})`;

/** The server takes a moment to notice that a killed test is gone. */
const TURN_WAIT = '1500ms';

/** For calls that began before the restore, and still need our functions. */
const DRAIN_MILLIS = 100;

/** What one connection knows of a database, and does to it. A test's locks end with it. */
export class Session {
  private readonly rewriter: Rewriter;
  /** Of definitions that were all found to be on the clock. */
  private fingerprint: Fingerprint | undefined;
  private hasClaim = false;

  constructor(
    readonly connection: Connection,
    private readonly address: string,
    private readonly owner: TimeOwner,
  ) {
    this.rewriter = new Rewriter(connection, address);
  }

  get leftReal(): readonly string[] {
    return this.rewriter.leftReal;
  }

  /** Finds at start-up what would fail later. It changes nothing. */
  async check(): Promise<void> {
    await this.isInstalled();
    if (this.owner === 'replicas' && (await this.isTestAlive())) throw this.takenByTest();
    await this.rewriter.checkRights().catch((error: unknown) => {
      // A migration is in the way. The rights are checked again before any change.
      if (!mayPass(error)) throw error;
    });
  }

  async follow(time: AppTime): Promise<void> {
    if (time.kind === 'real') return this.restore();
    const stored = encode(time, this.owner);
    if (await this.step(stored)) return;
    if (this.owner === 'process' && !this.hasClaim) await this.claim();
    this.fingerprint = await inTransaction(this.connection, () => this.install(stored));
  }

  private async step(stored: string): Promise<boolean> {
    if (this.fingerprint === undefined) return false;
    const { firstNewId, domains, value } = this.fingerprint;
    const values = [firstNewId, domains, value, stored];
    const [row] = await this.connection.query({ name: 'step', text: STEP, values });
    return row?.stored === stored;
  }

  /** Returns the fingerprint if nothing had to change. Otherwise the next call looks again. */
  private async install(stored: string): Promise<Fingerprint | undefined> {
    if (!this.hasClaim && (await this.isTestAlive())) throw this.takenByTest();
    await this.takeTurn();
    if (!(await this.isInstalled())) await this.connection.query(INSTALL, LONG_REPLY_MILLIS);
    const fingerprint = await takeFingerprint(this.connection);
    const hasChanged = await this.rewriter.putOnClock();
    await this.store(stored);
    return hasChanged ? undefined : fingerprint;
  }

  /** Takes the database for this test, until the connection ends. */
  private async claim(): Promise<void> {
    try {
      await this.lock(TURN_LOCK);
      if (await this.isInstalled()) {
        if (await this.isTravelling()) throw this.takenByTravel();
        // A killed test's time would count again as soon as this test shows itself.
        await this.store('0');
      }
      await this.lock(TEST_LOCK);
      this.hasClaim = true;
    } catch (error) {
      await this.release();
      throw mayPass(error) ? this.takenByTest() : error;
    }
  }

  /** Returns to real time and leaves no trace, unless the database's time is another's. */
  private async restore(): Promise<void> {
    this.fingerprint = undefined;
    if (await this.isInstalled()) {
      // Under load, definitions must stop calling our functions before those can be dropped.
      if (this.owner === 'replicas') {
        await this.undo('_restore(null)');
        await Clock.system().sleep({ milliseconds: DRAIN_MILLIS });
      }
      await this.undo('uninstall()');
    }
    if (this.hasClaim) await this.release();
  }

  /** Calls a stored function, whose rows tell what it could not put back exactly. */
  private async undo(call: string): Promise<void> {
    const notes = await inTransaction(this.connection, async () => {
      if (!(await this.takeTurnToUndo())) return [];
      // This outlasts a rollback, so the time is real even if the schema cannot be restored.
      await this.store('0');
      return this.connection.query(`select nestjs_clock.${call} as note`, LONG_REPLY_MILLIS);
    });
    for (const { note } of notes) {
      warn('CLOCK_POSTGRES_RESTORE', `PostgreSQL at ${this.address}: ${note ?? ''}`);
    }
  }

  /** Returns false if the schema is gone, or holds another's time. */
  private async takeTurnToUndo(): Promise<boolean> {
    if (!this.hasClaim && (await this.isTestAlive())) return false;
    await this.takeTurn();
    if (!(await this.isInstalled())) return false;
    return this.owner === 'replicas' || !(await this.isTravelling());
  }

  private async isInstalled(): Promise<boolean> {
    const format = await this.connection.value(STORED_FORMAT);
    if (format === undefined) return false;
    if (format === FORMAT) return true;
    const fix = format.startsWith('nestjs-clock format')
      ? `It is in ${format}. Upgrade nestjs-clock, or run: select nestjs_clock.uninstall()`
      : 'nestjs-clock did not make it, and needs that name. Rename the schema.';
    throw new ClockConfigError(
      `PostgreSQL at ${this.address} has a schema nestjs_clock that this version cannot use. ${fix}`,
    );
  }

  private async isTravelling(): Promise<boolean> {
    const stored = await this.connection.value(`(select last_value from ${SEQUENCE})`);
    return isTravelling(BigInt(stored ?? 0));
  }

  private async isTestAlive(): Promise<boolean> {
    return (await this.connection.value(IS_TEST_ALIVE)) === 't';
  }

  private async store(stored: string): Promise<void> {
    await this.connection.query({ text: `select setval('${SEQUENCE}', $1)`, values: [stored] });
  }

  private async takeTurn(): Promise<void> {
    await this.connection.query(`select pg_advisory_xact_lock(${TURN_LOCK})`);
  }

  private async lock(key: string): Promise<void> {
    await this.connection.query(
      `set local lock_timeout = '${TURN_WAIT}'; select pg_advisory_lock(${key})`,
    );
  }

  private async release(): Promise<void> {
    this.hasClaim = false;
    if (!this.connection.isLost) await this.connection.query('select pg_advisory_unlock_all()');
  }

  private takenByTest(): ClockConfigError {
    return new ClockConfigError(
      `PostgreSQL at ${this.address} already follows the clock of a running test, and one ` +
        'database has one clock. Give each process a database of its own, and close each ' +
        "test's app before the next one starts.",
    );
  }

  private takenByTravel(): ClockConfigError {
    return new ClockConfigError(
      `PostgreSQL at ${this.address} follows the clock of a travelling app, and one database has ` +
        'one clock. Give the test a database of its own, or return that app to real time. If ' +
        'the app is gone, run: select nestjs_clock.uninstall()',
    );
  }
}
