// The whole-app guide, with its own install command, in stock Nest apps on real servers.
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { PROJECTS } from '../../consumers/projects.js';
import { install, run, stockProject } from '../../consumers/workspace.js';
import { readSnippets } from '../../docs/snippets.js';
import { withRedis } from '../../servers/services.js';

const GUIDE = 'docs/guides/test-the-whole-app.md';
const MAJORS = [11, 12];
const WORKERS = [1, 2];

function packagesFor(major: number) {
  const command = new RegExp(`^npm install (.+) # Nest ${major}$`, 'm');
  return command.exec(readFileSync(GUIDE, 'utf8'))![1]!.split(' ');
}

const projectOf = (major: number) => PROJECTS.find(({ name }) => name.startsWith(`nest-${major}`))!;
const folders = new Map<number, string>();

/** A stock project, after the guide's install command. */
export function guideProject(major: number) {
  if (!folders.has(major)) {
    const folder = stockProject(projectOf(major), `guide-${major}`);
    install(folder, ...packagesFor(major));
    folders.set(major, folder);
  }
  return folders.get(major)!;
}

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

function writeGuide(src: string, isCommonJs: boolean) {
  mkdirSync(src);
  for (const { name, code } of readSnippets()) {
    if (!name.startsWith('test-the-whole-app')) continue;
    const text = isCommonJs ? code.replaceAll(".module.js'", ".module'") : code;
    writeFileSync(join(src, name.split('/')[1]!), text);
  }
}

export async function checkWholeApp(postgres: number, redis: number) {
  const env = [
    `DATABASE_URL=postgres://postgres@127.0.0.1:${postgres}/app`,
    `REDIS_URL=redis://127.0.0.1:${redis}`,
  ];
  for (const major of MAJORS) {
    console.log(`\n== the whole-app guide, on Nest ${major}`);
    const project = projectOf(major);
    const isJest = project.testCommand[0] === 'jest';
    const folder = guideProject(major);
    const src = join(folder, 'src');
    const test = async (...args: string[]) => {
      await emptyDatabases(postgres, redis);
      run(folder, 'env', ...env, 'npx', '--no', '--', ...project.testCommand, ...args);
    };
    writeGuide(src, isJest);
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
