// A PostgreSQL server that can be crashed and started again. It has the roles `app` and `reader`.
import { type ChildProcess, type SpawnOptions, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import pg from 'pg';

const ROLES = `create role app login createdb; create role reader login;
  create role guarded login password 'right'; create role stranger login`;

export class OwnServer {
  private readonly folder = mkdtempSync(join(tmpdir(), 'nestjs-clock-postgres-'));
  private readonly data = join(this.folder, 'data');
  private readonly as: SpawnOptions = { cwd: this.folder, stdio: 'ignore' };
  private child: ChildProcess | undefined;

  constructor(readonly port: number) {
    chmodSync(this.folder, 0o777);
    // PostgreSQL refuses to run as root.
    if (process.getuid?.() === 0) {
      this.as.uid = Number(execFileSync('id', ['-u', 'postgres']));
      this.as.gid = Number(execFileSync('id', ['-g', 'postgres']));
    }
    const options = ['-D', this.data, '-U', 'postgres', '-A', 'trust', '-N', '-E', 'UTF8'];
    execFileSync(`${process.env.POSTGRES_PROGRAMS}initdb`, [...options, '--no-locale'], this.as);
    const access = 'host all guarded 127.0.0.1/32 scram-sha-256\nhost all all 127.0.0.1/32 trust\n';
    writeFileSync(join(this.data, 'pg_hba.conf'), access);
    process.on('exit', () => this.child?.kill('SIGQUIT'));
  }

  async start() {
    const isNew = !this.child;
    const options = ['-D', this.data, '-p', String(this.port), '-h', '127.0.0.1', '-F', '-k', ''];
    const settings = ['-c', 'timezone=UTC'];
    this.child = spawn(
      `${process.env.POSTGRES_PROGRAMS}postgres`,
      [...options, ...settings],
      this.as,
    );
    const client = await this.connectWhenReady();
    if (isNew) await client.query(ROLES);
    await client.end();
  }

  /** Stops with no checkpoint, so the next start recovers from the log. */
  async crash() {
    const { child } = this;
    if (!child || child.exitCode !== null || child.signalCode !== null) return;
    child.kill('SIGQUIT');
    await once(child, 'exit');
  }

  async remove() {
    await this.crash();
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 10 });
  }

  private async connectWhenReady() {
    for (let attempt = 0; ; attempt++) {
      const client = new pg.Client({ host: '127.0.0.1', port: this.port, user: 'postgres' });
      try {
        await client.connect();
        return client;
      } catch (error) {
        if (attempt === 600) throw error;
        await delay(50);
      }
    }
  }
}
