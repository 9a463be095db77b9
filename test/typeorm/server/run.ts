// Runs the TypeORM specs from the packed package, on sql.js, PostgreSQL and MariaDB. The servers are
// on UTC, and the host is not.
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { PROJECTS } from '../../consumers/projects.js';
import { open, run } from '../../consumers/workspace.js';
import { freePort, startMariaDb } from '../../servers/services.js';

const specs = join(import.meta.dirname, '..');

/** TypeORM 0.3 and 1 each meet a zone on both sides of UTC. */
const ZONES: Record<string, string[]> = {
  'nest-10-jest': ['Pacific/Kiritimati'],
  'nest-11-jest': ['America/New_York'],
  'nest-12-vitest': ['Pacific/Kiritimati', 'America/New_York'],
};

export async function checkTypeOrm(postgres: number) {
  const mariadb = await freePort();
  await startMariaDb(mariadb);
  const client = new pg.Client({ host: '127.0.0.1', port: postgres, user: 'postgres' });
  await client.connect();
  await client.query('CREATE DATABASE typeorm').finally(() => client.end());
  const ports = [`TYPEORM_POSTGRES_PORT=${postgres}`, `TYPEORM_MARIADB_PORT=${mariadb}`];

  for (const project of PROJECTS) {
    const folder = open(project);
    for (const file of readdirSync(specs).filter((name) => name.endsWith('.ts'))) {
      // A stock Jest project does not find a .ts file by the name .js.
      const text = readFileSync(join(specs, file), 'utf8').replace(/('\.\/[\w-]+)\.js'/g, "$1'");
      writeFileSync(join(folder, 'src', file), text);
    }
    for (const zone of ZONES[project.name] ?? ['America/New_York']) {
      run(
        folder,
        'env',
        `TZ=${zone}`,
        ...ports,
        'npx',
        '--no',
        '--',
        ...project.testCommand,
        '--testTimeout=60000',
      );
    }
  }

  console.log('\n== the example, on PostgreSQL');
  const url = `DATABASE_URL=postgres://postgres@127.0.0.1:${postgres}/postgres`;
  run('.', 'env', url, 'npm', 'test', '--silent', '--', 'example/test/one-time');
}
