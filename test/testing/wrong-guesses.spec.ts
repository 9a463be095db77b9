// A wrong guess is never silent, and a right one always is.
import { execFile } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { stat } from 'node:fs/promises';
import { setInterval as realTicks, setTimeout as realSleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import { jest } from '@jest/globals';
import { TestClock } from 'nestjs-clock/testing';

const patientClock = () => new TestClock(0, 'UTC', { patience: 3_600_000 });
const hastyClock = () => new TestClock(0, 'UTC', { patience: 50 });

let warnings: string[];
const closers: (() => unknown)[] = [];

beforeEach(() => {
  warnings = [];
  jest.spyOn(process, 'emitWarning').mockImplementation((text) => void warnings.push(String(text)));
});
afterEach(async () => {
  for (const close of closers.splice(0)) await close();
  jest.restoreAllMocks();
});

async function expectWarnings(...patterns: RegExp[]) {
  await realSleep(5);
  expect(warnings).toEqual(patterns.map((pattern): unknown => expect.stringMatching(pattern)));
}

function pause(millis: number) {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, millis);
    closers.push(() => clearTimeout(timer));
  });
}

/** Gives a function that waits for the next flush. */
function batcher(millis: number) {
  const waiting: (() => void)[] = [];
  const timer = setInterval(() => waiting.splice(0).forEach((release) => release()), millis);
  closers.push(() => clearInterval(timer));
  return () => new Promise<void>((resolve) => waiting.push(resolve));
}

function slowWorker() {
  const code = `const { parentPort } = require('node:worker_threads');
    parentPort.on('message', () => setTimeout(() => parentPort.postMessage('done'), 300));`;
  const worker = new Worker(code, { eval: true });
  closers.push(() => worker.terminate());
  return worker;
}

describe('warns once of', () => {
  it('real waits that the test started, and that end in a sleep', async () => {
    const clock = patientClock();
    const work = async () => {
      for (let round = 0; round < 10; round++) await realSleep(100);
      void clock.sleep(5);
    };
    await Promise.all([work(), work(), clock.advance(10)]);
    await expectWarnings(
      /100 ms set by test.testing.wrong-guesses.spec.ts, which later slept.*hold.*timers/,
    );
  });

  it('a real timer that a callback awaits, but did not set', async () => {
    const clock = patientClock();
    void clock.sleep('1h');
    const ready = realSleep(900);
    clock.setTimeout(() => ready, 5, { label: 'report' });
    await Promise.all([clock.advance(10), ready]);
    await expectWarnings(/900 ms.*later resumed the callback of "report"/);
  });

  it('a real timer that a callback awaits, and that is older than the clock', async () => {
    patientClock();
    const ready = realSleep(900);
    const clock = patientClock();
    void clock.sleep('1h');
    clock.setTimeout(() => ready, 5, { label: 'report' });
    await Promise.all([clock.advance(10), ready]);
    await expectWarnings(/900 ms.*later resumed the callback of "report".*raise patience/);
  });

  it("a real timer that is older than the process's first clock", async () => {
    const script = `const { TestClock } = require('./src/testing/index.ts');
      const ready = new Promise((resolve) => setTimeout(resolve, 900));
      const clock = new TestClock(0, 'UTC');
      clock.sleep('1h');
      clock.setTimeout(() => ready, 5);
      clock.advance(10);`;
    const flags = ['--require', 'tsx/cjs', '-e', script];
    const { stderr } = await promisify(execFile)(process.execPath, flags);
    expect(stderr).toMatch(/900 ms set before the clock was made, which later resumed/);
  });

  it.each(['newer', 'older'])(
    'an interval that is %s than the clock, and releases work that then sleeps',
    async (age) => {
      const first = patientClock();
      const nextFlush = batcher(900);
      const clock = age === 'newer' ? first : patientClock();
      const work = nextFlush().then(() => void clock.sleep(5));
      await Promise.all([clock.advance(10), work]);
      await expectWarnings(/900 ms.*which later slept on the clock/);
    },
  );

  it("an interval that is older than the process's first clock", async () => {
    const script = `const { TestClock } = require('./src/testing/index.ts');
      let release;
      const timer = setInterval(() => release(), 900);
      const clock = new TestClock(0, 'UTC');
      new Promise((resolve) => (release = resolve)).then(() => {
        clock.sleep(5);
        clearInterval(timer);
      });
      clock.advance(10);`;
    const flags = ['--require', 'tsx/cjs', '-e', script];
    const { stderr } = await promisify(execFile)(process.execPath, flags);
    expect(stderr).toMatch(/900 ms set before the clock was made, which later slept/);
  });

  it("other code's real timer that loses a race in run", async () => {
    const clock = patientClock();
    const ready = realSleep(900);
    await clock.run(() => Promise.race([ready, clock.sleep(30_000)]));
    await ready;
    await expectWarnings(/900 ms.*later resumed the work of run\(\), after a timer of the clock/);
  });

  it.each<[string, () => Promise<unknown>]>([
    ['an interval', () => batcher(900)()],
    [
      'a loop over an interval',
      async () => {
        for await (const isLast of realTicks(900, true)) if (isLast) return;
      },
    ],
  ])('%s that the work of run starts, and that loses a race', async (_, start) => {
    const clock = patientClock();
    let work: Promise<unknown> | undefined;
    await clock.run(() => Promise.race([(work = start()), clock.sleep(30_000)]));
    await work;
    await expectWarnings(/900 ms.*later resumed the work of run\(\), after a timer of the clock/);
  });

  it('a sweeper that sets its next timeout, and releases work that then sleeps', async () => {
    const clock = patientClock();
    const events = new EventEmitter();
    const sweep = () => {
      const timer = setTimeout(() => (sweep(), events.emit('swept')), 900);
      closers.push(() => clearTimeout(timer));
    };
    sweep();
    const work = once(events, 'swept').then(() => void clock.sleep(5));
    await clock.advance(10);
    await work;
    await expectWarnings(/900 ms.*which later slept on the clock/);
  });

  it('late work that the test then waits for, before it pauses and advances', async () => {
    const clock = patientClock();
    const work = realSleep(900).then(() => void clock.sleep(5));
    await clock.advance(10);
    await work;
    await Promise.all([realSleep(1), clock.advance(10)]);
    await expectWarnings(/900 ms.*which later slept on the clock/);
  });

  it("a callback's own unref'd timer", async () => {
    const clock = patientClock();
    void clock.sleep('1h');
    clock.setTimeout(() => realSleep(600, 0, { ref: false }), 5, { label: 'report' });
    await clock.advance(10);
    await realSleep(650);
    await expectWarnings(/600 ms.*later resumed the callback of "report"/);
  });

  it('retries that lose to their timeout', async () => {
    const clock = patientClock();
    const retries = () => pause(800).then(() => pause(3200));
    await clock.run(() => Promise.race([retries(), clock.sleep(30_000)]));
    await expectWarnings(/3200 ms.*between retries when the work of run\(\) ended/);
  });

  it("a thread's answer to a loop", async () => {
    const clock = patientClock();
    const worker = slowWorker();
    const inThread = () => {
      worker.postMessage('job');
      return once(worker, 'message');
    };
    const round = clock.sleep(5).then(inThread);
    await Promise.all([clock.advance(10), round.then(() => void clock.sleep(5))]);
    await expectWarnings(
      /a worker thread's answer, which later slept.*hold\(\).*3600000 ms or more\.$/,
    );
  });

  it("the answer of a pool's idle thread to a loop", async () => {
    const clock = patientClock();
    const worker = slowWorker();
    const inThread = () => {
      worker.ref();
      worker.postMessage('job');
      return once(worker, 'message').finally(() => worker.unref());
    };
    await inThread();
    const round = clock.sleep(5).then(inThread);
    await Promise.all([clock.advance(10), round.then(() => void clock.sleep(5))]);
    await expectWarnings(/a worker thread's answer, which later slept/);
  });

  it('a real timeout around a sleep', async () => {
    const clock = patientClock();
    const timeout = () => pause(20).then(() => Promise.reject(new Error('Timed out')));
    const race = () => Promise.race([timeout(), clock.sleep(5)]);
    await expect(clock.run(race)).rejects.toThrow('Timed out');
    await expect(clock.run(race)).rejects.toThrow('Timed out');
    await expectWarnings(/20 ms.*timed out the work of run\(\).*3000 ms or longer/);
  });
});

describe('gives no warning for', () => {
  it.each<[string, (clock: TestClock) => unknown]>([
    ['sets a timer', (clock) => void clock.sleep(5)],
    ['races its I/O against a timeout', (clock) => Promise.race([stat('.'), clock.sleep(5)])],
    [
      'races work that ends in the same turn against a timeout',
      (clock) => Promise.race([new Promise(setImmediate), clock.sleep(5)]),
    ],
  ])('a poller that %s in each round', async (_, round) => {
    const clock = patientClock();
    let rounds = 0;
    const events = new EventEmitter();
    void (async () => {
      for (;;) {
        await pause(300);
        await round(clock);
        if (++rounds === 3) events.emit('third');
      }
    })();
    await Promise.all([clock.advance(1), once(events, 'third')]);
    await expectWarnings();
  });

  it('an interval whose own callback sleeps', async () => {
    const clock = patientClock();
    const events = new EventEmitter();
    const round = async () => {
      await Promise.resolve();
      void clock.sleep(5);
      events.emit('round');
    };
    const timer = setInterval(() => void round(), 600);
    closers.push(() => clearInterval(timer));
    await Promise.all([clock.advance(1), once(events, 'round')]);
    await expectWarnings();
  });

  it('a loop over an interval, that sets a timer in each round', async () => {
    const clock = patientClock();
    const events = new EventEmitter();
    const stop = new AbortController();
    closers.push(() => stop.abort());
    const poll = async () => {
      for await (const event of realTicks(600, 'round', { signal: stop.signal })) {
        clock.setTimeout(() => undefined, '1h');
        events.emit(event);
      }
    };
    poll().catch(() => undefined);
    await clock.advance(1);
    await once(events, 'round');
    await expectWarnings();
  });

  it('an interval that the test waits for between two advances', async () => {
    const clock = patientClock();
    const nextFlush = batcher(600);
    await clock.advance(10);
    await nextFlush();
    void clock.sleep(5);
    await expectWarnings();
  });

  it('a real guard that the work of run sets, and leaves behind', async () => {
    const clock = patientClock();
    let guard: Promise<void> | undefined;
    await clock.run(() => {
      guard = realSleep(600, undefined, { ref: false });
      return Promise.race([guard, clock.sleep(5)]);
    });
    await Promise.all([guard, realSleep(650)]);
    await expectWarnings();
  });

  it("the test's own pause between two advances", async () => {
    const clock = patientClock();
    await clock.advance(10);
    await realSleep(20);
    void clock.sleep(5);
    await expectWarnings();
  });

  it("the test's own pause that is older than the clock", async () => {
    patientClock();
    const ready = realSleep(100);
    const clock = patientClock();
    await clock.advance(10);
    await ready;
    void clock.sleep(5);
    await expectWarnings();
  });

  it('a slow mock that fails within its timeout', async () => {
    const clock = patientClock();
    const mock = () => pause(20).then(() => Promise.reject(new Error('Declined')));
    const race = () => Promise.race([mock(), clock.sleep(5)]);
    await expect(clock.run(race)).rejects.toThrow('Declined');
    await expectWarnings();
  });
});

describe('run of a long real timer names it', () => {
  const NAMED =
    /a real timer of 100000 ms set by test.testing.wrong-guesses.spec.ts.*hold\(\) and raise patience.*option timers/;

  it('alone', async () => {
    await expect(hastyClock().run(() => pause(100_000))).rejects.toThrow(NAMED);
  });

  it('beside an interval', async () => {
    const clock = hastyClock();
    clock.setInterval(() => undefined, 5);
    await expect(clock.run(() => pause(100_000))).rejects.toThrow(NAMED);
  });
});

it('names only the hold that the work of run awaits', async () => {
  const clock = hastyClock();
  await expect(clock.run(() => clock.hold(pause(100_000)))).rejects.toThrow(
    /for a promise given to hold\(\)\. The work.*raise patience/,
  );
});

it('takes many sleeps that end together for no endless loop', async () => {
  const clock = hastyClock();
  const sleeps = () => Promise.all(Array.from({ length: 20_000 }, () => clock.sleep(5)));
  expect(await clock.run(sleeps)).toHaveLength(20_000);
});
