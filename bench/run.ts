// Runs each benchmark in its own process, so that none warms or pollutes another.
// `npm run bench -- clock` runs one.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';

const SUFFIX = '.bench.ts';
const chosen = process.argv.slice(2).map((name) => name + SUFFIX);
const all = readdirSync(import.meta.dirname).filter((file) => file.endsWith(SUFFIX));

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model ?? 'unknown CPU'}`);
for (const file of chosen.length > 0 ? chosen : all) {
  console.log(`\n== ${file}`);
  const args = [...process.execArgv, '--expose-gc', join(import.meta.dirname, file)];
  if (spawnSync(process.execPath, args, { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
}
