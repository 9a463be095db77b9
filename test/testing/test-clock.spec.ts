import { AsyncLocalStorage, createHook } from 'node:async_hooks';
import { stat } from 'node:fs/promises';
import { setTimeout as realDelay } from 'node:timers/promises';
import { jest } from '@jest/globals';
import { InvalidTimeError, Temporal } from 'nestjs-clock';
import { TestClock, TestClockError } from 'nestjs-clock/testing';

const realIo = () => stat('.');

function setUp(patience?: number) {
  const clock = new TestClock(0, 'UTC', { patience });
  const log: string[] = [];
  const note = (name: string) => void log.push(`${name}@${clock.epochMillis()}`);
  return { clock, log, note };
}

it('fires by due time, then by creation, up to and including the end', async () => {
  const { clock, log, note } = setUp();
  clock.setInterval(() => note('a'), 10);
  clock.setTimeout(() => note('b'), 20);
  clock.setTimeout(() => note('c'), 5);
  clock.setTimeout(() => note('d'), 21);
  await clock.advanceTo(20);
  expect(log).toEqual(['c@5', 'a@10', 'a@20', 'b@20']);
});

it("runs a callback's ticks before its promises, as a real timer does", async () => {
  const { clock, log, note } = setUp();
  clock.setTimeout(() => {
    void Promise.resolve().then(() => note('promise'));
    process.nextTick(note, 'tick');
  }, 5);
  await clock.advance(5);
  expect(log).toEqual(['tick@5', 'promise@5']);
});

it('is exact to the nanosecond, a century on', async () => {
  const { clock, log, note } = setUp();
  void clock.sleepUntil('2070-01-01T00:00:00.000000002Z').then(() => note('late'));
  void clock.sleepUntil('2070-01-01T00:00:00.000000001Z').then(() => note('early'));
  await clock.advance({ years: 100, nanoseconds: 1 });
  expect(log).toEqual(['early@3155760000000']);
  expect(clock.now().toString()).toBe('2070-01-01T00:00:00.000000001Z');
});

it('steps to the next timer, and stays if there is none', async () => {
  const { clock, log, note } = setUp();
  void Promise.resolve().then(() => clock.setTimeout(() => note('a'), 7));
  await clock.advanceToNext();
  await clock.advanceToNext();
  expect([log, clock.epochMillis()]).toEqual([['a@7'], 7]);
});

it('refuses to advance backward or out of range', async () => {
  const { clock } = setUp();
  await expect(clock.advance(-1)).rejects.toThrow(/Use set\(\)/);
  await expect(clock.advanceTo(-1)).rejects.toThrow(InvalidTimeError);
  await expect(clock.advance({ hours: 2.5e9 })).rejects.toThrow(/outside the range/);
  await expect(clock.waitForTimers(-1)).rejects.toThrow(InvalidTimeError);
  expect(clock.epochMillis()).toBe(0);
});

it('sets the wall time without firing, and lists what is pending', async () => {
  const { clock, log, note } = setUp();
  clock.setTimeout(() => note('a'), 100, { label: 'expiry' });
  clock.setInterval(realIo, 200);
  void clock.sleep(50);
  clock.set(5000);
  const at = (millis: number) => Temporal.Instant.fromEpochMilliseconds(millis);
  expect([log, clock.monotonic()]).toEqual([[], 0]);
  expect(clock.pendingTimers()).toEqual([
    { dueAt: at(5050), label: 'sleep' },
    { dueAt: at(5100), label: 'expiry' },
    { dueAt: at(5200), label: 'realIo' },
  ]);
  await clock.advance(100);
  expect(log).toEqual(['a@5100']);
});

it('keeps the AsyncLocalStorage of the code that set the timer', async () => {
  const { clock, log, note } = setUp();
  const tenant = new AsyncLocalStorage<string>();
  const noteTenant = () => note(tenant.getStore() ?? 'none');
  tenant.run('a', () => clock.setInterval(noteTenant, 2));
  clock.setTimeout(noteTenant, 3);
  await tenant.run('test', () => clock.advance(4));
  expect(log).toEqual(['a@2', 'none@3', 'a@4']);
});

describe('a callback that sets a timer and drops it at once', () => {
  const cancelTimeout = (clock: TestClock) => clock.setTimeout(realIo, 1).cancel();
  const abortSleep = (clock: TestClock) => {
    const controller = new AbortController();
    clock.sleep(1, { signal: controller.signal }).catch(() => undefined);
    controller.abort();
  };

  /** How many real timeouts `work` sets. An advance sets one whenever it waits for a callback. */
  async function realWaitsIn(work: () => Promise<void>) {
    const inside = new AsyncLocalStorage<boolean>();
    let waits = 0;
    const hook = createHook({
      init(_, type) {
        if (type === 'Timeout' && inside.getStore()) waits++;
      },
    }).enable();
    await inside.run(true, work).finally(() => hook.disable());
    return waits;
  }

  it.each([cancelTimeout, abortSleep])('is finished when it returns: %p', async (drop) => {
    const { clock, log, note } = setUp();
    clock.setTimeout(() => drop(clock), 5);
    clock.setTimeout(() => note('later'), 10);
    expect(await realWaitsIn(() => clock.advance(10))).toBe(0);
    expect(log).toEqual(['later@10']);
  });

  it('is finished when it throws', async () => {
    const { clock } = setUp();
    const failure = new Error('Billing failed');
    clock.setTimeout(() => {
      cancelTimeout(clock);
      throw failure;
    }, 5);
    expect(await realWaitsIn(() => expect(clock.advance(10)).rejects.toBe(failure))).toBe(0);
  });
});

describe('async code', () => {
  it("waits for a callback's I/O, before and after it sleeps", async () => {
    const { clock, log, note } = setUp();
    clock.setTimeout(async () => {
      await realIo();
      note('read');
      await clock.sleep(10);
      await realIo();
      await clock.sleepUntil(30);
      await realIo();
      note('done');
    }, 5);
    clock.setTimeout(() => note('between'), 10);
    await clock.advance(30);
    expect(log).toEqual(['read@5', 'between@10', 'done@30']);
  });

  it('waits for I/O that is guarded by a timeout', async () => {
    const { clock, log, note } = setUp();
    clock.setTimeout(async () => {
      await realDelay(5, undefined, { signal: clock.timeoutSignal(10) });
      note('done');
    }, 5);
    await clock.advance(100);
    expect(log).toEqual(['done@5']);
  });

  it.each<[string, (resolve: () => void) => () => void]>([
    ['resolve', (resolve) => resolve],
    ['a function around resolve', (resolve) => () => resolve()],
  ])('lets a callback wait on a timeout that calls %s', async (_, wrap) => {
    const { clock, log, note } = setUp();
    clock.setTimeout(async () => {
      await new Promise<void>((resolve) => clock.setTimeout(wrap(resolve), 10));
      await realIo();
      note('done');
    }, 5);
    await clock.advance(100);
    expect(log).toEqual(['done@15']);
  });

  it('plays out a retry loop in one call, however deep its promise chains', async () => {
    const { clock, log, note } = setUp();
    void (async () => {
      for (const delay of [1, 2, 4]) {
        for (let hop = 0; hop < 100; hop++) await new Promise((done) => process.nextTick(done));
        await clock.sleep(delay);
        note('try');
      }
    })();
    await clock.advance(7);
    expect(log).toEqual(['try@1', 'try@3', 'try@7']);
  });

  it('waits for timers that come after real I/O', async () => {
    const { clock } = setUp();
    void realIo().then(() => [clock.sleep(1), clock.sleep(2)]);
    await clock.waitForTimers(2);
    await clock.waitForTimers(1);
    expect(clock.pendingTimers()).toHaveLength(2);
  });

  it('queues concurrent advances', async () => {
    const { clock, log, note } = setUp();
    clock.setInterval(() => realIo().then(() => note('a')), 10);
    await Promise.all([clock.advance(15).then(() => note('first')), clock.advance(15)]);
    expect(log).toEqual(['a@10', 'first@15', 'a@20', 'a@30']);
  });
});

describe('errors', () => {
  const failure = new Error('Billing failed');
  const fail = () => {
    throw failure;
  };

  it.each<[string, (clock: TestClock) => unknown, number]>([
    ['at once', fail, 5],
    ['after I/O', () => realIo().then(fail), 5],
    ['after a sleep', (clock) => clock.sleep(10).then(fail), 15],
  ])('thrown %s reject the advance, and lose no timer', async (_, callback, stopsAt) => {
    const { clock, log, note } = setUp();
    clock.setTimeout(() => callback(clock), 5);
    clock.setTimeout(() => note('later'), 20);
    await expect(clock.advance(100)).rejects.toBe(failure);
    expect([log, clock.epochMillis()]).toEqual([[], stopsAt]);
    await clock.advance(100);
    expect(log).toEqual(['later@20']);
  });

  it('refuse an advance from inside a callback', async () => {
    const { clock } = setUp();
    clock.setTimeout(() => realIo().then(() => clock.advance(1)), 5, { label: 'nested' });
    await expect(clock.advance(5)).rejects.toThrow(/"nested" tried to advance/);
  });
});

describe('nothing hangs', () => {
  it('on a stuck callback', async () => {
    const { clock } = setUp(200);
    clock.setTimeout(() => new Promise(() => undefined), 5, { label: 'stuck' });
    await expect(clock.advance(10)).rejects.toThrow(/"stuck" neither settled nor slept/);
    await clock.advanceTo(10);
  });

  it('on timers that never come', async () => {
    const { clock } = setUp(200);
    void clock.sleep(5);
    await expect(clock.waitForTimers(2)).rejects.toThrow(/2 pending timer\(s\), but found "sleep"/);
  });

  it('on a slow, endless chain of zero delays', async () => {
    const { clock } = setUp(200);
    const spin = () => realDelay(1).then(() => clock.setTimeout(spin, 0));
    clock.setTimeout(spin, 0);
    await expect(clock.advance(1)).rejects.toThrow(/"spin" is in an endless chain/);
  });

  it('on an endless loop of sleep(0)', async () => {
    const { clock } = setUp();
    void (async () => {
      for (;;) await clock.sleep(0);
    })();
    await expect(clock.advance(1)).rejects.toThrow(TestClockError);
  });

  it('and many timers at one instant are no chain', async () => {
    const { clock } = setUp();
    let fired = 0;
    for (let i = 0; i < 110_000; i++) clock.setTimeout(() => fired++, 0);
    await clock.advance(0);
    expect(fired).toBe(110_000);
  });
});

it('keeps two clocks apart', async () => {
  const [one, two] = [setUp(), setUp()];
  two.clock.setInterval(() => realIo().then(() => two.note('two')), 3);
  one.clock.setTimeout(() => two.clock.advance(3).then(() => one.note('one')), 10);
  await Promise.all([one.clock.advance(50), two.clock.advance(3)]);
  expect([one.log, two.log]).toEqual([['one@10'], ['two@3', 'two@6']]);
});

it('lets a clock that has waited go before one that has just been called', async () => {
  const [one, two] = [setUp(), setUp()];
  one.clock.setTimeout(() => two.clock.sleep(3).then(() => one.note('one')), 10);
  const waiting = one.clock.advance(50);
  await realDelay(5);
  await Promise.all([waiting, two.clock.advance(3)]);
  expect(one.log).toEqual(['one@10']);
});

it("works under Jest's fake timers", async () => {
  jest.useFakeTimers();
  try {
    const { clock, log, note } = setUp();
    void realIo().then(() => clock.setTimeout(() => realIo().then(() => note('a')), 5));
    await clock.waitForTimers(1);
    await clock.advance(5);
    expect([log, jest.getTimerCount()]).toEqual([['a@5'], 0]);
  } finally {
    jest.useRealTimers();
  }
});
