// Jest loads the package anew for each test file. What one file leaves behind must not slow the next.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { median, report } from './measure.js';

const FILES = 100;
/** One file's time is noisy, so this many at each end are compared. */
const SAMPLE = 9;

const folder = mkdtempSync(join(tmpdir(), 'nestjs-clock-bench-'));
const log = join(folder, 'times');
// Jest 30 leaves an AsyncLocalStorage of its own on for each file, which before Node 24 slows the
// later ones with or without this package. Each file switches that one off.
const spec = `
  const { TestClock } = require(${JSON.stringify(resolve('dist/cjs/testing/index.js'))});
  const { prototype } = require('node:async_hooks').AsyncLocalStorage;
  const spy = jest.spyOn(prototype, 'run');
  it('advances, and then awaits', async () => {
    const jestStorages = [...spy.mock.contexts];
    spy.mockRestore();
    const start = performance.now();
    const clock = new TestClock(0);
    clock.setInterval(() => require('node:fs/promises').stat('.'), 10);
    await clock.advance(500);
    for (let left = 100000; left > 0; left--) await null;
    require('node:fs').appendFileSync(${JSON.stringify(log)}, performance.now() - start + ' ');
    for (const storage of jestStorages) storage.disable();
  });`;
try {
  for (let file = 0; file < FILES; file++) writeFileSync(join(folder, `${file}.test.js`), spec);
  const config = JSON.stringify({ rootDir: folder, transform: {} });
  const jest = ['node_modules/jest/bin/jest.js', '--runInBand', '--config', config];
  execFileSync(process.execPath, jest, { stdio: 'pipe' });
  const times = readFileSync(log, 'utf8').trim().split(' ').map(Number);
  const first = report(
    `the first of ${times.length} Jest files`,
    median(times.slice(0, SAMPLE)),
    'ms',
  );
  const last = report('the last', median(times.slice(-SAMPLE)), 'ms');
  report('  the last / the first', last / first, 'x', { atMost: 1.2 });
} finally {
  rmSync(folder, { recursive: true });
}
