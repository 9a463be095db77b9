// The whole-app guide, with its own install command, in stock Nest apps on real servers.
import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { MAJORS, guideProject, projectOf } from '../../consumers/guides.js';
import { run } from '../../consumers/workspace.js';
import { withRedis } from '../../servers/services.js';

const WORKERS = [1, 2];

async function emptyDatabases(postgres: number, redis: number) {
  const client = new pg.Client({ host: '127.0.0.1', port: postgres, user: 'postgres' });
  await client.connect();
  for (const name of ['app', ...WORKERS.map((worker) => `app_${worker}`)]) {
    await client.query(`DROP DATABASE IF EXISTS ${name}`);
    await client.query(`CREATE DATABASE ${name}`);
  }
  await client.end();
  await withRedis(redis, (connection) => connection.flushall());
}

export async function checkWholeApp(postgres: number, redis: number) {
  const env = [
    `DATABASE_URL=postgres://postgres@127.0.0.1:${postgres}/app`,
    `REDIS_URL=redis://127.0.0.1:${redis}`,
  ];
  for (const major of MAJORS) {
    const project = projectOf(major);
    const isJest = project.testCommand[0] === 'jest';
    const folder = guideProject('test-the-whole-app', major);
    const src = join(folder, 'src');
    const test = async (...args: string[]) => {
      await emptyDatabases(postgres, redis);
      run(folder, 'env', ...env, 'npx', '--no', '--', ...project.testCommand, ...args);
    };
    run(folder, 'npx', '--no', '--', 'tsc', '--noEmit');
    await test();

    rmSync(join(src, 'billing.spec.ts'));
    for (const worker of WORKERS) {
      cpSync(join(import.meta.dirname, 'parallel.spec.ts'), join(src, `${worker}.spec.ts`));
    }
    if (isJest) {
      await test('--maxWorkers=2', '--no-cache', '--setupFiles=<rootDir>/own-databases.ts');
    } else {
      const config = { globals: true, maxWorkers: 2, setupFiles: ['src/own-databases.ts'] };
      writeFileSync(
        join(folder, 'vitest.config.ts'),
        `export default ${JSON.stringify({ test: config })};`,
      );
      await test();
    }

    for (const worker of WORKERS) rmSync(join(src, `${worker}.spec.ts`));
    cpSync(join(import.meta.dirname, 'followers.spec.ts'), join(src, 'followers.spec.ts'));
    await test();
  }
}
