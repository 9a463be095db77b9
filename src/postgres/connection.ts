import type { Client, QueryConfig } from 'pg';
import { Clock } from '../clock/clock.js';
import { ClockConfigError } from '../values/errors.js';
import { requireFromDisk } from '../values/require-from-disk.js';
import { requirePg } from './pg.peer.js';

type Pg = { readonly Client: typeof Client };

/** Every value comes as text, whatever parsers the app has given to `pg`. */
export type Row = Readonly<Record<string, string | null | undefined>>;

const REPLY_MILLIS = 3000;

/** For a statement whose time grows with the schema. */
export const LONG_REPLY_MILLIS = 30_000;

/** One connection, on which no wait is endless. */
export class Connection {
  private readonly client: Client;
  private readonly realClock = Clock.system('UTC');
  private state: 'open' | 'dropped' | 'given up' = 'open';

  constructor(url: string) {
    const pg = (requirePg() ?? requireFromDisk('pg')) as Pg | undefined;
    if (!pg) {
      throw new ClockConfigError(
        'The option `postgres` needs the package pg, whichever driver the app uses. ' +
          'Run: npm install --save-dev pg',
      );
    }
    this.client = new pg.Client({
      connectionString: url,
      application_name: 'nestjs-clock',
      keepAlive: true,
      types: { getTypeParser: () => (text: string) => text },
    });
    this.client.on('error', () => this.end('dropped'));
  }

  get isLost(): boolean {
    return this.state !== 'open';
  }

  /** Whether the other side ended it. A silent server is not worth a second wait. */
  get wasDropped(): boolean {
    return this.state === 'dropped';
  }

  async open(): Promise<void> {
    await this.within(REPLY_MILLIS, this.client.connect());
  }

  /** The rows of one statement. Several statements may be sent too, and give no rows. */
  async query(query: string | QueryConfig, millis = REPLY_MILLIS): Promise<Row[]> {
    try {
      const result = await this.within(millis, this.client.query<Row>(query));
      return Array.isArray(result) ? [] : result.rows;
    } catch (error) {
      // The server's last message comes before its socket closes.
      if ((error as { code?: string }).code?.startsWith('57P')) this.end('dropped');
      throw error;
    }
  }

  /** The one value that `expression` gives. */
  async value(expression: string): Promise<string | undefined> {
    const [row] = await this.query(`select ${expression} as value`);
    return row?.value ?? undefined;
  }

  async close(): Promise<void> {
    if (!this.isLost) await this.within(REPLY_MILLIS, this.client.end()).catch(() => undefined);
    this.destroy();
  }

  destroy(): void {
    this.end('given up');
  }

  private end(state: 'dropped' | 'given up'): void {
    if (this.state === 'open') this.state = state;
    this.client.connection.stream.destroy();
  }

  private within<Result>(millis: number, reply: Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      const timer = this.realClock.setTimeout(
        () => {
          reject(new Error(`the server gave no answer within ${millis / 1000} seconds`));
          this.destroy();
        },
        { milliseconds: millis },
      );
      void reply.then(resolve, reject).finally(() => timer.cancel());
    });
  }
}
