import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { compileFunction } from 'node:vm';
import { jest } from '@jest/globals';
import { Clock } from 'nestjs-clock';
import { NEVER, Subject, debounceTime, defer, firstValueFrom, retry, timeout } from 'rxjs';
import * as code from './app-code.js';
import { start } from './started-app.js';

/** Sets a timer from code that the stack shows in `filename`, and gives the pending labels. */
function labelsOfTimerIn(filename: string, labels: () => string[]) {
  const set = compileFunction('return setTimeout(() => {}, 60000)', ['setTimeout'], { filename });
  const handle = Reflect.apply(set, undefined, [setTimeout]) as NodeJS.Timeout;
  const found = labels();
  clearTimeout(handle);
  return found;
}

it.each([
  ['/app/node_modules/listed/index.js', 'listed'],
  ['/app/node_modules/@scope/listed/lib/a.js', '@scope/listed'],
  ['/app/node_modules/other/node_modules/listed/a.js', 'listed'],
  ['/app/node_modules/.pnpm/@scope+listed@1.0.0/node_modules/@scope/listed/a.js', '@scope/listed'],
  ['/app/.yarn/cache/listed-npm-1.zip/node_modules/listed/a.js', 'listed'],
  ['C:\\app\\node_modules\\@scope\\listed\\a.js', '@scope/listed'],
  ['file:///my%20app/node_modules/%40scope/listed/a.js?v=1', '@scope/listed'],
  [join(process.cwd(), 'packages/linked/dist/a.js'), 'packages/linked/dist/a.js'],
  [join(process.cwd(), 'lib/ab-test.ts'), 'lib/ab-test.ts'],
  [join(process.cwd(), 'lib/latest.ts'), 'lib/latest.ts'],
])('a timer in %s follows, as one of %s', async (file, name) => {
  const { labels } = await start(['listed', '@scope/listed']);
  expect(labelsOfTimerIn(file, labels)).toEqual([`setTimeout in ${name}`]);
});

it.each([
  '/app/node_modules/other/index.js',
  '/app/node_modules/listed-too/index.js',
  '/app/node_modules/@other/listed/index.js',
  '/app/node_modules/listed/node_modules/other/index.js',
  '/app/node_modules/.pnpm/listed@1.0.0/node_modules/other/index.js',
  'C:\\app\\node_modules\\other\\index.js',
  'file://host/app/node_modules/other/index.js',
  '/app/src/a.spec.ts',
  '/app/test/app.e2e-spec.ts',
  '/app/src/a.test.mjs',
  'C:\\app\\src\\__tests__\\a.ts',
])('a timer in %s stays real', async (file) => {
  const { labels } = await start(['listed']);
  expect(labelsOfTimerIn(file, labels)).toEqual([]);
});

describe("a listed package's dependency", () => {
  const root = mkdtempSync(join(tmpdir(), 'nestjs-clock-timers-'));
  const FILES = {
    'listed/package.json': '{ "dependencies": { "pause": "1", "driver": "1", "pool": "1" } }',
    'pause/package.json': '{}',
    'pause/index.js': "require('node:util');",
    'driver/package.json': '{}',
    'driver/lib/connection.mjs': "import net from 'node:net';",
    'pool/package.json': '{ "peerDependencies": { "driver": "1" } }',
    'unrelated/package.json': '{}',
  };
  beforeAll(() => {
    for (const [name, text] of Object.entries(FILES)) {
      const file = join(root, 'node_modules', name);
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, text);
    }
  });
  afterAll(() => rmSync(root, { recursive: true }));

  it.each([
    ['pause', ['setTimeout in pause']],
    ['driver', []],
    ['pool', []],
    ['unrelated', []],
  ])('%s sets %j', async (name, expected) => {
    jest.spyOn(process, 'cwd').mockReturnValue(join(root, 'apps/api'));
    const { labels, warnings } = await start(['listed']);
    const file = join(root, 'node_modules', name, 'index.js');
    expect([labelsOfTimerIn(file, labels), warnings()]).toEqual([expected, []]);
  });
});

it('leaves the timers of a spec, a socket and another clock real', async () => {
  const { labels } = await start();
  const socket = code.limitSilence(new Socket(), 60_000);
  const timer = Clock.system().setTimeout(() => undefined, 60_000);
  await new Promise((resolve) => setTimeout(resolve, 5));
  expect(labels()).toEqual([]);
  socket.destroy();
  timer.cancel();
});

it('sees the caller through a spy', async () => {
  const { clock } = await start();
  const spy = jest.spyOn(globalThis, 'setTimeout');
  await clock.run(() => code.sleep(60_000));
  expect(clock.monotonic()).toBe(60_000);
  expect(spy).toHaveBeenCalledWith(expect.any(Function), 60_000);
});

it('sees the caller whatever is set for stacks, and leaves those settings', async () => {
  const { labels } = await start();
  const read = () =>
    ['stackTraceLimit', 'prepareStackTrace'].map((key): unknown => Reflect.get(Error, key));
  const [stackTraceLimit, prepareStackTrace] = read();
  const format = () => 'hidden';
  Object.assign(Error, { stackTraceLimit: 0, prepareStackTrace: format });
  const handle = code.after(60_000, () => undefined);
  const settings = read();
  Object.assign(Error, { stackTraceLimit, prepareStackTrace });
  expect([labels().length, settings]).toEqual([1, [0, format]]);
  clearTimeout(handle);
});

describe('RxJS', () => {
  it('retries after each delay', async () => {
    const { clock, warnings } = await start();
    const times: number[] = [];
    const attempt = () =>
      times.push(clock.monotonic()) < 4 ? Promise.reject(new Error('down')) : Promise.resolve('up');
    const result = clock.run(() => firstValueFrom(defer(attempt).pipe(retry({ delay: 10_000 }))));
    expect([await result, times, warnings()]).toEqual(['up', [0, 10_000, 20_000, 30_000], []]);
  });

  it('times out', async () => {
    const { clock, labels } = await start();
    const error = jest.fn();
    NEVER.pipe(timeout(30_000)).subscribe({ error });
    expect(labels()).toEqual(['setInterval in rxjs']);
    await clock.advance(29_999);
    expect(error).not.toHaveBeenCalled();
    await clock.advance(1);
    expect([error.mock.calls.length, labels()]).toEqual([1, []]);
  });

  it('debounces', async () => {
    const { clock } = await start();
    const edits = new Subject<string>();
    const saved: unknown[] = [];
    edits.pipe(debounceTime(300)).subscribe((text) => saved.push([text, clock.monotonic()]));
    edits.next('a');
    await clock.advance(200);
    edits.next('ab');
    await clock.advance(1000);
    expect(saved).toEqual([['ab', 500]]);
  });
});
