import { AsyncLocalStorage } from 'node:async_hooks';
import { runInThisContext } from 'node:vm';
import { jest } from '@jest/globals';
import * as code from './app-code.js';
import { start } from './started-app.js';

const HOUR = 3_600_000;
// Jest's sandbox may have another symbol than Node's.
const DISPOSE: typeof Symbol.dispose = runInThisContext('Symbol.dispose');
const keptClearTimeout = clearTimeout;

describe.each(Object.entries(code.WAITS))('%s', (_name, wait) => {
  it.each([200, HOUR])('ends after exactly %d ms of the clock', async (delay) => {
    const { clock, labels, warnings } = await start();
    const done = jest.fn();
    void wait(delay).then(done);
    expect(labels()).toEqual(['setTimeout in test/timers/app-code.ts']);
    await clock.advance(delay - 1);
    expect(done).not.toHaveBeenCalled();
    await clock.advance(1);
    expect(done).toHaveBeenCalledTimes(1);
    expect([labels(), warnings()]).toEqual([[], []]);
  });
});

it('repeats an interval, with Date at each due time, until it clears itself', async () => {
  const { clock, labels } = await start();
  const times: string[] = [];
  code.every(HOUR, function () {
    if (times.push(new Date().toISOString().slice(11, 16)) === 3) clearInterval(this);
  });
  await clock.advance({ hours: 10 });
  expect([times, labels()]).toEqual([['10:00', '11:00', '12:00'], []]);
});

it("runs the promises' interval, and frees it when the loop ends", async () => {
  const { clock, labels } = await start();
  expect(await clock.run(() => code.countTicks(HOUR, 3))).toEqual(['tick', 'tick', 'tick']);
  expect([clock.monotonic(), labels()]).toEqual([3 * HOUR, []]);
});

it('rejects an aborted pause as Node does, and frees its timer', async () => {
  const { labels } = await start();
  const controller = new AbortController();
  const paused = code.abortablePause(HOUR, controller.signal);
  expect(labels()).toHaveLength(1);
  controller.abort('enough');
  await expect(paused).rejects.toMatchObject({ name: 'AbortError', cause: 'enough' });
  expect(labels()).toEqual([]);
});

it.each<[string, (handle: NodeJS.Timeout) => unknown]>([
  ['clearTimeout', (handle) => clearTimeout(handle)],
  ['clearInterval', (handle) => clearInterval(handle)],
  ['a kept clearTimeout', (handle) => keptClearTimeout(handle)],
  ['its number', (handle) => keptClearTimeout(Number(handle))],
  ['its number as text', (handle) => clearTimeout(String(Number(handle)))],
  ['close', (handle) => handle.close()],
  ['Symbol.dispose', (handle) => handle[DISPOSE]()],
])('is cancelled by %s, for good', async (_name, cancel) => {
  const { clock, labels } = await start();
  const callback = jest.fn();
  const handle = code.after(HOUR, callback);
  expect(labels()).toHaveLength(1);
  cancel(handle);
  handle.refresh();
  expect(labels()).toEqual([]);
  await clock.advance(HOUR);
  expect(callback).not.toHaveBeenCalled();
});

it('passes the handle, the arguments and the async context', async () => {
  const { clock } = await start();
  const storage = new AsyncLocalStorage<string>();
  const seen: unknown[] = [];
  const handle = storage.run('request', () =>
    code.after(
      50,
      function (...args) {
        seen.push(this === handle, args, storage.getStore());
      },
      'a',
      2,
    ),
  );
  await clock.advance(50);
  expect(seen).toEqual([true, ['a', 2], 'request']);
});

it("keeps ref, unref and hasRef, and fires an unref'd timer", async () => {
  const { clock } = await start();
  const seen: boolean[] = [];
  const handle = code.after(50, () => seen.push(handle.hasRef()));
  seen.push(handle.hasRef(), handle.unref().hasRef(), handle.ref().hasRef());
  handle.unref();
  await clock.advance(50);
  expect(seen).toEqual([true, false, true, false]);
});

it('starts again on refresh, before and after it has fired', async () => {
  const { clock, labels } = await start();
  const times: number[] = [];
  const handle = code.after(100, () => times.push(clock.monotonic()));
  await clock.advance(60);
  expect(handle.refresh()).toBe(handle);
  await clock.advance(940);
  handle.refresh();
  await clock.advance(1000);
  expect(times).toEqual([160, 1100]);
  clearTimeout(handle.refresh());
  expect(labels()).toEqual([]);
});

it.each([
  ['250', 250],
  [20.9, 20],
  [2, 2],
  [2 ** 31 - 1, 2 ** 31 - 1],
])('reads the delay %p as %d', async (delay, millis) => {
  const { clock } = await start();
  await clock.run(() => new Promise((resolve) => code.after(delay, resolve)));
  expect(clock.monotonic()).toBe(millis);
});

it.each([0, 1, 1.5, -5, NaN, undefined, 'soon', 2 ** 31])(
  'leaves the delay %p, which Node reads as 1 ms, real',
  async (delay) => {
    const { clock } = await start();
    await new Promise((resolve) => code.after(delay, resolve));
    expect(clock.monotonic()).toBe(0);
  },
);

it('is not held up by an async callback that never ends', async () => {
  const { clock, warnings } = await start();
  const callback = jest.fn(() => new Promise(() => undefined));
  code.after(50, callback);
  await clock.advance(HOUR);
  expect([callback.mock.calls.length, warnings()]).toEqual([1, []]);
});

it("rejects the advance with a callback's error, and keeps its interval", async () => {
  const { clock, labels } = await start();
  const handle = code.every(50, () => {
    throw new Error('broken');
  });
  await expect(clock.advance(HOUR)).rejects.toThrow('broken');
  expect(labels()).toEqual(['setInterval in test/timers/app-code.ts']);
  clearInterval(handle);
});
