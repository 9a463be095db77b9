// A new database for each test, owned by a role that is no superuser.
import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { promisify } from 'node:util';
import { Client } from 'pg';

const cleanUps: (() => unknown)[] = [];
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

export function afterThisTest(cleanUp: () => unknown) {
  cleanUps.push(cleanUp);
}

export const SEARCH_PATH = 'public,nestjs_clock,pg_catalog';

export class Database {
  private client!: Client;
  readonly name = `test_${randomUUID().replaceAll('-', '')}`;

  private constructor(private readonly port: number) {}

  static async create(ddl = '', port = Number(process.env.OWN_POSTGRES_PORT)) {
    const database = new Database(port);
    const admin = new Client({ host: '127.0.0.1', port, user: 'app', database: 'postgres' });
    await admin.connect();
    await admin.query(`create database ${database.name}`);
    await admin.end();
    await database.reconnect();
    await database.run(ddl);
    return database;
  }

  get url() {
    return this.urlOf('app');
  }

  urlOf(user: string) {
    return `postgres://${user}@127.0.0.1:${this.port}/${this.name}`;
  }

  /** Every value comes as text. */
  async connect(user = 'app') {
    const types = { getTypeParser: () => (text: string) => text };
    const client = new Client({ connectionString: this.urlOf(user), types });
    client.on('error', () => undefined);
    await client.connect();
    afterThisTest(() => client.end());
    return client;
  }

  async reconnect() {
    this.client = await this.connect();
  }

  async run(sql: string): Promise<Record<string, string>[]> {
    return (await this.client.query(sql)).rows;
  }

  async value(sql: string) {
    const [row] = await this.run(sql);
    return Object.values(row)[0];
  }

  async dump() {
    const program = `${process.env.POSTGRES_PROGRAMS}pg_dump`;
    const { stdout } = await promisify(execFile)(program, ['-s', this.urlOf('postgres')]);
    // Each dump has a random key on these lines.
    return stdout.replaceAll(/^\\(un)?restrict .*$/gm, '');
  }
}
