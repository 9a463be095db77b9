import { setTimeout as realPause } from 'node:timers/promises';
import { jest } from '@jest/globals';
import { NestApplication, NestApplicationContext } from '@nestjs/core';
import { Test } from '@nestjs/testing';
import { ClockModule } from 'nestjs-clock';
import { firstValueFrom, timer } from 'rxjs';
import * as code from './app-code.js';
import { start } from './started-app.js';

describe('the option', () => {
  it('changes nothing when it is false', async () => {
    const { labels } = await start(false);
    const slept = code.sleep(5);
    expect(labels()).toEqual([]);
    await slept;
  });

  it.each([
    ['p-retry', /timers must be true, false or a list/],
    [null, /timers must be true, false or a list/],
    [['lodash/debounce'], /timers\[0\] must be a package's name/],
    [['rxjs', 'bull@4'], /timers\[1\] must be a package's name/],
    [['..'], /timers\[0\] must be a package's name/],
    [[5], /timers\[0\] must be a package's name/],
  ])('refuses %j', async (option, message) => {
    await expect(start(option as never)).rejects.toThrow(message);
  });

  it('warns of a listed package that is not installed', async () => {
    const { warnings } = await start(['luxon', 'p-rerty']);
    expect(warnings()).toEqual([expect.stringContaining('lists p-rerty, which is in no')]);
  });

  it('warns of fake timers', async () => {
    jest.useFakeTimers({ doNotFake: ['Date', 'nextTick', 'setImmediate', 'queueMicrotask'] });
    const { warnings } = await start().finally(() => jest.useRealTimers());
    expect(warnings()).toEqual([expect.stringContaining('Fake timers have replaced setTimeout')]);
  });
});

it("takes over a timer that a provider's constructor set before the option was read", async () => {
  const { app, clock } = await start(true, [code.Ticking]);
  const ticking = app.get(code.Ticking);
  await realPause(150);
  await clock.advance(1000);
  expect(ticking.ticks).toBe(10);
});

describe('on close', () => {
  it("leaves Nest's classes as they were", async () => {
    const methods = () =>
      [NestApplication, NestApplicationContext].map(({ prototype }) =>
        Object.getOwnPropertyDescriptors(prototype),
      );
    const before = methods();
    await (await start()).close();
    expect(methods()).toEqual(before);
  });

  it('lets what is left of a delay pass in real time', async () => {
    const { clock, close, labels } = await start();
    const slept = code.sleep(3_600_000);
    await clock.advance(3_599_995);
    await close();
    expect(labels()).toEqual([]);
    await slept;
  });

  it('lets an interval go on, and a fired timer be refreshed', async () => {
    const { clock, close, labels } = await start();
    const [onTick, onTimeout] = [jest.fn(), jest.fn()];
    const interval = code.every(5, onTick);
    const timeout = code.after(5, onTimeout);
    await clock.advance(5);
    await close();
    timeout.refresh();
    expect(labels()).toEqual([]);
    while (onTick.mock.calls.length < 4) await realPause(5);
    clearInterval(interval);
    expect(onTimeout).toHaveBeenCalledTimes(2);
  });

  it('leaves new timers real, and the next app has its own', async () => {
    const first = await start();
    await first.close();
    await code.sleep(5);
    const second = await start();
    await second.clock.run(() => code.sleep(60_000));
    expect([first.clock.monotonic(), second.clock.monotonic()]).toEqual([0, 60_000]);
  });

  it("gives the old and new pauses that a shutdown hook awaits real time, or the clock's inside run", async () => {
    const plain = await start(true, [code.SlowToStop]);
    const service = plain.app.get(code.SlowToStop);
    await plain.close();
    expect([service.isStopped, plain.clock.monotonic()]).toEqual([true, 0]);

    const { clock, close } = await start(true, [code.SlowToStop]);
    await clock.run(close);
    expect(clock.monotonic()).toBe(10);
  });
});

it('hints once at clock.run, naming the awaited timers and no background one', async () => {
  const { clock, warnings } = await start(true, [code.Background]);
  const interval = code.every(60_000, () => undefined);
  const unrefed = code.after(60_000, () => undefined).unref();
  const waits = [code.WAITS['node:timers/promises'](1000), firstValueFrom(timer(1000))];
  while (warnings().length === 0) await realPause(50);
  expect(warnings()).toEqual([
    'A timer is waiting for the test clock, which is not moving: setTimeout in ' +
      'test/timers/app-code.ts, setInterval in rxjs. If the test awaits it, use ' +
      'await clock.run(() => work()), or advance the clock.',
  ]);
  await clock.run(Promise.all(waits));
  [interval, unrefed].forEach(clearTimeout);
});

it('gives no hint for background timers alone', async () => {
  const { labels, warnings } = await start(true, [code.Background, code.Polling]);
  const interval = code.every(60_000, () => undefined);
  const unrefed = code.after(60_000, () => undefined).unref();
  await realPause(3200);
  expect([labels().length, warnings()]).toEqual([7, []]);
  [interval, unrefed].forEach(clearTimeout);
});

it('stays on the clock after another app on the same clock has closed', async () => {
  const { clock } = await start();
  const other = await Test.createTestingModule({
    imports: [ClockModule.forRoot({ clock })],
  }).compile();
  const callback = jest.fn();
  code.after(3_600_000, callback);
  await other.close();
  code.after(5, callback);
  await realPause(20);
  expect(callback).not.toHaveBeenCalled();
  await clock.advance({ hours: 1 });
  expect(callback).toHaveBeenCalledTimes(2);
});
