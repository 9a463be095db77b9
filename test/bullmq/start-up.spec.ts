// What needs Redis is in server/.
import { jest } from '@jest/globals';
import type { ModuleMetadata } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { Queue, Worker } from 'bullmq';
import { Clock, ClockModule } from 'nestjs-clock';
import { BullMqOnClockModule } from 'nestjs-clock/bullmq';
import { GlobalDateModule } from 'nestjs-clock/global-date';
import { TestClock } from 'nestjs-clock/testing';

async function start(clock: Clock, { imports = [], providers }: ModuleMetadata) {
  const all = [ClockModule.forRoot({ clock }), BullMqOnClockModule, ...imports];
  return (await Test.createTestingModule({ imports: all, providers }).compile()).init();
}

const newClock = () => new TestClock('2001-01-01T00:00Z');

it.each([Clock.system(), Clock.fixed('2001-01-01T00:00Z')])(
  'asks for a TestClock',
  async (clock) => {
    await expect(start(clock, { imports: [GlobalDateModule] })).rejects.toThrow(/new TestClock/);
  },
);

it.each([
  ['missing', []],
  ['disabled', [GlobalDateModule.forRoot({ enabled: false })]],
])('asks for GlobalDateModule when it is %s', async (_, imports) => {
  await expect(start(newClock(), { imports })).rejects.toThrow(/Import GlobalDateModule/);
});

it("leaves mocks, and the app's own class named Worker, alone", async () => {
  const clock = newClock();
  const values = [
    Object.create(Worker.prototype),
    new (class Worker {
      name = 'Ada';
    })(),
    Object.create(null),
    0,
  ];
  const providers = values.map((useValue: unknown, index) => ({ provide: `${index}`, useValue }));
  const app = await start(clock, { imports: [GlobalDateModule], providers });
  await clock.advance(1000);
  await app.close();
  expect(clock.monotonic()).toBe(1000);
});

it.each([
  ['callProcessJob', 'a later version'],
  ['getBlockTimeout', 'BullMQ 5.4.0'],
])('refuses a Worker with no %s, as in %s', async (member) => {
  const changed = { toKey: String, [member]: undefined };
  const useValue: unknown = Object.assign(Object.create(Worker.prototype), changed);
  const metadata = { imports: [GlobalDateModule], providers: [{ provide: 'worker', useValue }] };
  await expect(start(newClock(), metadata)).rejects.toThrow(
    `The test clock cannot drive this version of BullMQ: its Worker has no ${member}. ` +
      'Use BullMQ 5 or 6, and at least 5.4.1.',
  );
});

it("starts beside such a Worker in a service's field, with one warning", async () => {
  const emitWarning = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  const changed = { toKey: String, getBlockTimeout: undefined };
  const useValue = { worker: Object.assign(Object.create(Worker.prototype), changed) as unknown };
  const providers = [{ provide: 'service', useValue }];
  const clock = newClock();
  const app = await start(clock, { imports: [GlobalDateModule], providers });
  try {
    await clock.advance(1);
    expect(emitWarning.mock.calls.map(([text]) => text)).toEqual([
      expect.stringMatching(/at least 5.4.1. Until then, its jobs stay on real time/),
    ]);
  } finally {
    emitWarning.mockRestore();
    await app.close();
  }
});

it('warns of processors whose workers it cannot reach, and closes nothing', async () => {
  const emitWarning = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  const onApplicationShutdown = jest.fn();
  const own = {
    name: 'mail',
    toKey: String,
    opts: { processors: ['a.js'] },
    onApplicationShutdown,
  };
  const useValue: unknown = Object.assign(Object.create(Queue.prototype), own);
  const providers = [{ provide: 'queue', useValue }];
  const app = await start(newClock(), { imports: [GlobalDateModule], providers });
  try {
    expect(onApplicationShutdown).not.toHaveBeenCalled();
    expect(emitWarning).toHaveBeenCalledWith(expect.stringContaining('the queue "mail"'), {
      type: 'ClockWarning',
      code: 'BULLMQ_WORKER_UNSEEN',
    });
  } finally {
    emitWarning.mockRestore();
    await app.close();
  }
});
