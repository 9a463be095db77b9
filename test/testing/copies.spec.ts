// Jest loads the package anew for each test file, and each hook that stays on slows every promise.
import { createHook } from 'node:async_hooks';
import { openAsBlob } from 'node:fs';
import { stat } from 'node:fs/promises';
import { jest } from '@jest/globals';

it('keeps one hook on however many copies are loaded, and each copy still works', async () => {
  const prototype = Object.getPrototypeOf(createHook({})) as ReturnType<typeof createHook>;
  const [enable, disable] = [jest.spyOn(prototype, 'enable'), jest.spyOn(prototype, 'disable')];
  const clocks = [];
  for (let copy = 0; copy < 3; copy++) {
    jest.resetModules();
    clocks.push(new (await import('nestjs-clock/testing')).TestClock(0));
  }
  expect(enable.mock.contexts).toHaveLength(3);
  expect(enable.mock.contexts.map((hook) => disable.mock.contexts.includes(hook))).toEqual([
    true,
    true,
    false,
  ]);
  for (const clock of clocks) {
    const race = () => Promise.race([stat('.').then(() => 'work'), clock.sleep(1)]);
    expect(await clock.run(race)).toBe('work');
  }
});

it("sees a request that is older than the copy, and none that a Blob's read left behind", async () => {
  await (await openAsBlob('package.json')).text();
  jest.resetModules();
  const { TestClock } = await import('nestjs-clock/testing');
  const work = stat('.').then(() => 'work');
  const clock = new TestClock(0, 'UTC', { patience: 3_600_000 });
  expect(await clock.run(Promise.race([work, clock.sleep(1)]))).toBe('work');
});
