// How `pg` is found, in a folder that has no other packages.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type BuildOptions, build } from 'esbuild';
import { Database, afterThisTest } from './database.js';

const PROGRAM = `
  import { openPostgresFollower } from '../node_modules/nestjs-clock/dist/esm/postgres/open-postgres-follower.js';
  openPostgresFollower(process.argv[2], 'process')
    .then((follower) => follower.close())
    .then(() => console.log('opened'), (error) => console.log(String(error)));`;

async function outputOfBundle(options: BuildOptions) {
  const folder = mkdtempSync(join(tmpdir(), 'nestjs-clock-bundle-'));
  afterThisTest(() => rmSync(folder, { recursive: true }));
  const outfile = join(folder, 'main.cjs');
  const stdin = { contents: PROGRAM, resolveDir: import.meta.dirname };
  await build({ stdin, outfile, bundle: true, platform: 'node', logLevel: 'error', ...options });
  const { url } = await Database.create();
  return spawnSync(process.execPath, [outfile, url], { encoding: 'utf8', env: {} }).stdout;
}

it('is taken into a bundle', async () => {
  expect(await outputOfBundle({})).toBe('opened\n');
});

it('says how to install it', async () => {
  expect(await outputOfBundle({ external: ['pg'] })).toMatch(/ClockConfigError.*npm install.* pg/);
});
