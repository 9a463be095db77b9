// What unrelated code is doing, or did before, changes no result and stalls no call.
import { fork, spawn } from 'node:child_process';
import { scrypt } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { mkdtempSync, openAsBlob, rmSync, writeFileSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as nextTurn, setTimeout as realSleep } from 'node:timers/promises';
import { MessageChannel, Worker } from 'node:worker_threads';
import { jest } from '@jest/globals';
import { TestClock } from 'nestjs-clock/testing';
import { defer, firstValueFrom, of, retry, throwError } from 'rxjs';

/** A clock that waited for its patience would time the test out. */
const patientClock = () => new TestClock(0, 'UTC', { patience: 3_600_000 });
const hastyClock = () => new TestClock(0, 'UTC', { patience: 50 });

let isOver = false;
let warnings: string[];
const closers: (() => unknown)[] = [];

beforeEach(() => {
  isOver = false;
  warnings = [];
  jest.spyOn(process, 'emitWarning').mockImplementation((text) => void warnings.push(String(text)));
});
afterEach(async () => {
  isOver = true;
  for (const close of closers.splice(0)) await close();
  jest.restoreAllMocks();
});

function repeat(round: () => Promise<unknown>) {
  const loop = (async () => {
    while (!isOver) await round();
  })();
  closers.push(() => loop);
}

function hourlyLoop(clock: TestClock) {
  void (async () => {
    for (;;) await clock.sleep('1h');
  })();
}

/** A child process that answers each message, as many milliseconds later as the message says. */
async function startService() {
  const folder = mkdtempSync(join(tmpdir(), 'service-'));
  const script = join(folder, 'service.cjs');
  const code = "process.on('message', (m) => setTimeout(() => process.send(m), m)).send('ready')";
  writeFileSync(script, code);
  const child = fork(script, { execArgv: [] });
  closers.push(async () => {
    child.kill();
    await once(child, 'close');
    rmSync(folder, { recursive: true });
  });
  await once(child, 'message');
  return child;
}

describe.each<[string, () => void]>([
  ['a poller', () => repeat(() => realSleep(100))],
  ['a poller with I/O', () => repeat(() => realSleep(1).then(() => stat('.')))],
  [
    'pollers that are never all idle',
    () => [2048, 4096, 8192].forEach((N) => repeat(() => realSleep(1).then(() => hash(N)))),
  ],
  ['a loop of immediates', () => repeat(() => nextTurn())],
  [
    'an interval with I/O',
    () => {
      const interval = setInterval(() => void stat('.'), 1);
      closers.push(() => clearInterval(interval));
    },
  ],
])('beside %s', (_, start) => {
  it.each(['before the clock', 'before the advance', 'by a callback'])(
    'that is started %s, a loop keeps its times',
    async (when) => {
      if (when === 'before the clock') start();
      const clock = patientClock();
      if (when === 'before the advance') start();
      if (when === 'by a callback') clock.setTimeout(start, 1);
      const seen: number[] = [];
      void (async () => {
        for (;;) {
          await clock.sleep(100);
          await stat('.').then(() => realSleep(1));
          seen.push(clock.monotonic());
        }
      })();
      await clock.advance(300);
      expect([seen, warnings]).toEqual([[100, 200, 300], []]);
    },
  );
});

function hash(N: number) {
  return new Promise((done) => scrypt('a', 'b', 8, { N }, done));
}

it('waits for a poller once', async () => {
  const clock = patientClock();
  let rounds = 0;
  repeat(() => realSleep(200).then(() => rounds++));
  await clock.advance(1);
  expect(rounds).toBeLessThanOrEqual(2);
  // Were each of these to wait for it again, the test would time out.
  for (let call = 0; call < 500; call++) await clock.advance(1);
  expect(clock.monotonic()).toBe(501);
});

it('waits once for pollers whose I/O never pauses', async () => {
  const clock = patientClock();
  for (const N of [16_384, 8192, 4096]) repeat(() => realSleep(1).then(() => hash(N)));
  // Were each of these to wait for them again, the test would time out.
  for (let call = 0; call < 500; call++) await clock.advance(1);
  expect(clock.monotonic()).toBe(500);
});

it("sees the test's own work, although a poller woke the test", async () => {
  const clock = patientClock();
  const events = new EventEmitter();
  repeat(() => realSleep(300).then(() => events.emit('round')));
  await clock.advance(1);
  await once(events, 'round');
  const doneAt = realSleep(5).then(() => clock.monotonic());
  await clock.advance(100);
  expect(await doneAt).toBe(1);
});

describe.each([
  ['alone', () => undefined],
  ['beside the hourly loop', hourlyLoop],
])('%s', (_, beside) => {
  it("run of RxJS's retry ends at 0", async () => {
    const clock = patientClock();
    beside(clock);
    let attempts = 0;
    const flaky = defer(() => (++attempts < 4 ? throwError(() => new Error('No')) : of('paid')));
    const result = await clock.run(() => firstValueFrom(flaky.pipe(retry({ delay: 10 }))));
    expect([result, clock.monotonic()]).toEqual(['paid', 0]);
  });

  it.each(['before', 'after'])(
    'a callback gets its answer from a child forked %s the clock',
    async (when) => {
      const early = when === 'before' ? await startService() : undefined;
      const clock = patientClock();
      const child = early ?? (await startService());
      beside(clock);
      const heardAt: number[] = [];
      clock.setInterval(async () => {
        child.send(50);
        await once(child, 'message');
        heardAt.push(clock.monotonic());
      }, 100);
      await clock.advance(300);
      expect(heardAt).toEqual([100, 200, 300]);
    },
  );

  it('a callback that has asked a child waits longer than half a second', async () => {
    const clock = patientClock();
    const child = await startService();
    beside(clock);
    const ask = () => once(child, 'message').then(() => clock.monotonic());
    let heardAt;
    clock.setTimeout(async () => {
      child.send(800);
      heardAt = await ask();
    }, 5);
    await clock.advance(10);
    expect(heardAt).toBe(5);
  });

  it('a callback gets a message that it did not ask for', async () => {
    const child = await startService();
    const clock = patientClock();
    beside(clock);
    let heardAt;
    clock.setTimeout(() => once(child, 'message').then(() => (heardAt = clock.monotonic())), 5);
    child.send(100);
    await clock.advance(10);
    expect(heardAt).toBe(5);
  });

  it('a callback is waited for until a poller has sent its batch', async () => {
    const clock = patientClock();
    beside(clock);
    const batch = new EventEmitter();
    repeat(() =>
      realSleep(20)
        .then(() => stat('.'))
        .then(() => batch.emit('sent')),
    );
    await clock.advance(0);
    const sentAt: number[] = [];
    const send = () => once(batch, 'sent').then(() => sentAt.push(clock.monotonic()));
    clock.setInterval(send, 100);
    await clock.advance(300);
    await clock.run(send);
    expect(sentAt).toEqual([100, 200, 300, 300]);
  });

  it("a callback is waited for until an unref'd interval has sent its batch", async () => {
    const clock = patientClock();
    beside(clock);
    const batch = new EventEmitter();
    const interval = setInterval(() => batch.emit('sent'), 20).unref();
    closers.push(() => clearInterval(interval));
    const sentAt: number[] = [];
    clock.setInterval(() => once(batch, 'sent').then(() => sentAt.push(clock.monotonic())), 100);
    await clock.advance(300);
    expect(sentAt).toEqual([100, 200, 300]);
  });

  it("a callback is waited for while a pool's port is ref'd, as piscina does it", async () => {
    const clock = patientClock();
    beside(clock);
    const { port1: port, port2 } = new MessageChannel();
    const code = `const port = require('node:worker_threads').workerData;
      port.on('message', () => setTimeout(() => port.postMessage('done'), 20));`;
    const worker = new Worker(code, { eval: true, workerData: port2, transferList: [port2] });
    closers.push(() => worker.terminate());
    worker.unref();
    const doneAt: number[] = [];
    port.on('message', () => port.unref()).unref();
    clock.setInterval(async () => {
      port.ref();
      port.postMessage('job');
      await once(port, 'message');
      doneAt.push(clock.monotonic());
    }, 100);
    await clock.advance(300);
    expect(doneAt).toEqual([100, 200, 300]);
  });

  it('a callback that polls in real time is waited for', async () => {
    const clock = patientClock();
    beside(clock);
    let doneAt;
    clock.setTimeout(async () => {
      for (let round = 0; round < 3; round++) await realSleep(300);
      doneAt = clock.monotonic();
    }, 5);
    await clock.advance('2h');
    expect(doneAt).toBe(5);
  });
});

it('does not hold time for a callback that waits for a lock beside an idle child', async () => {
  await startService();
  const clock = patientClock();
  const lock = clock.sleep(10_000);
  let freed = 0;
  clock.setInterval(() => lock.then(() => freed++), 10);
  await clock.advance(10_000);
  expect(freed).toBe(1000);
});

it('waits once for a poller that does not free the lock which callbacks wait for', async () => {
  const clock = patientClock();
  repeat(() => realSleep(20));
  const lock = clock.sleep(5000);
  let freed = 0;
  clock.setInterval(() => lock.then(() => freed++), 10);
  // Were each of these to wait for it again, the test would time out.
  for (let call = 0; call < 500; call++) await clock.advance(10);
  expect(freed).toBe(500);
});

it('sees crypto that began before run, however many promises came first', async () => {
  const clock = patientClock();
  for (let promises = 0; promises < 400_000; promises++) await Promise.resolve();
  const work = hash(16_384).then(() => 'work');
  expect(await clock.run(Promise.race([work, clock.sleep(5).then(() => 'timeout')]))).toBe('work');
});

it('reads a file as a Blob with no stall', async () => {
  const clock = patientClock();
  const read = async () => (await (await openAsBlob('package-lock.json')).text()).length;
  expect(await clock.run(() => Promise.race([read(), clock.sleep(5)]))).toBeGreaterThan(0);
  await clock.advance(10);
});

it('does not wait for a child that failed to start', async () => {
  const clock = patientClock();
  clock.setTimeout(() => expect(() => spawn('package.json/x')).toThrow(/ENOTDIR/), 5);
  await clock.advance(10);
  expect([clock.monotonic(), warnings]).toEqual([10, []]);
});

it.each<[string, () => Promise<unknown>]>([
  ['files', () => stat('.')],
  ['immediates', () => nextTurn()],
  ['real timers', () => realSleep(1)],
])('takes turns with other clocks that are busy with %s', async (_, work) => {
  const clocks = [patientClock(), patientClock(), patientClock()];
  const fired: number[] = [];
  clocks.forEach((clock, index) => clock.setInterval(() => (fired.push(index), work()), 1));
  await Promise.all(clocks.map((clock) => clock.advance(100)));
  expect(fired.join('')).toBe('012'.repeat(100));
});

describe('every call ends', () => {
  it('beside an endless loop of I/O, with one warning', async () => {
    const clock = hastyClock();
    repeat(() => stat('.'));
    await clock.advance(10);
    await clock.advance(10);
    expect(warnings).toEqual([
      expect.stringMatching(/1000 real milliseconds for a file operation/),
    ]);
  });

  it('beside such a loop that is out of sight for one turn in each round', async () => {
    const clock = new TestClock(0, 'UTC', { patience: 150 });
    repeat(() => hash(8192).then(() => nextTurn(undefined, { ref: false })));
    clock.setTimeout(() => undefined, 5);
    await clock.advance(10);
    expect(clock.monotonic()).toBe(10);
  });

  it('when a callback polls in real time for what a later timer does', async () => {
    const clock = hastyClock();
    let isReady = false;
    clock.setTimeout(() => (isReady = true), 10);
    const poll = async () => {
      while (!isReady) await realSleep(5);
    };
    clock.setTimeout(poll, 5);
    await clock.advance(9);
    expect(warnings).toEqual([expect.stringMatching(/a real timer of 5 ms.*"poll"/)]);
    await clock.advance(1);
  });

  it('when run passes its limit, which the error gives with the way past it', async () => {
    const clock = patientClock();
    const work = async () => {
      for (let round = 0; round <= 100_000; round++) await clock.sleep(1);
    };
    await expect(clock.run(work)).rejects.toThrow(/limit of 100000 timers.*call advance\(\)/);
  });
});
