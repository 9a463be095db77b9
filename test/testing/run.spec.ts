import { execFile } from 'node:child_process';
import { stat } from 'node:fs/promises';
import { setTimeout as realSleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { jest } from '@jest/globals';
import { ClockConfigError } from 'nestjs-clock';
import { TestClock, TestClockError } from 'nestjs-clock/testing';

const never = () => new Promise<never>(() => undefined);
const hastyClock = () => new TestClock(0, 'UTC', { patience: 50 });

afterEach(() => {
  jest.restoreAllMocks();
});

describe('run', () => {
  const retry = async (clock: TestClock) => {
    for (const delay of [10, 20]) await stat('.').then(() => clock.sleep(delay));
    return 'paid';
  };

  it.each<[string, (clock: TestClock) => Parameters<TestClock['run']>[0]]>([
    ['a function', (clock) => () => retry(clock)],
    ['a promise', retry],
    ['a thenable', (clock) => ({ then: (done, fail) => retry(clock).then(done, fail) })],
  ])('gives the result of %s, and leaves the time there', async (_, work) => {
    const clock = new TestClock(0);
    void clock.sleep(31);
    expect([await clock.run(work(clock)), clock.epochMillis()]).toEqual(['paid', 30]);
    expect(clock.pendingTimers()).toHaveLength(1);
  });

  it("rejects with the work's error, or a callback's", async () => {
    const clock = new TestClock(0);
    await expect(clock.run(() => clock.sleep(5).then(() => stat('none')))).rejects.toThrow(
      /ENOENT/,
    );
    clock.setTimeout(() => stat('other'), 1);
    await expect(clock.run(clock.sleep(5))).rejects.toThrow(/other/);
    expect(clock.epochMillis()).toBe(6);
  });

  it('passes any number of ticks on the way to its own timer', async () => {
    const clock = new TestClock(0);
    clock.setInterval(() => undefined, 1);
    await clock.run(clock.sleep(120_000));
    expect(clock.epochMillis()).toBe(120_000);
  });

  it.each<[string, (clock: TestClock) => unknown, RegExp]>([
    ['alone', () => undefined, /run\(\) has not settled.*No timer is pending/],
    ['beside an interval', (c) => c.setInterval(Number, 9, { label: 'poll' }), /"poll" fires on/],
    [
      'after a distant timeout was cancelled',
      (clock) => {
        clock.setTimeout(Number, 'P100Y').cancel();
        clock.setInterval(Number, 9, { label: 'poll' });
      },
      /"poll" fires on/,
    ],
    [
      'beside a loop',
      async (clock) => {
        for (;;) await clock.sleep(9);
      },
      /"sleep" fires on/,
    ],
  ])('fails on work that can never settle, %s', async (_, beside, cause) => {
    const clock = hastyClock();
    beside(clock);
    await expect(clock.run(never)).rejects.toThrow(cause);
  });

  it('refuses what is no work, and an advance from inside', async () => {
    const clock = new TestClock(0);
    await expect(clock.run(5 as never)).rejects.toThrow(ClockConfigError);
    await expect(clock.hold(never as never)).rejects.toThrow(ClockConfigError);
    await expect(clock.run(() => clock.advance(1))).rejects.toThrow(/tried to advance/);
  });
});

describe('when patience runs out', () => {
  it('time goes on with a warning, if a timer could end the wait', async () => {
    const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
    const clock = hastyClock();
    const winner = Promise.race([clock.hold(never()), clock.sleep(5).then(() => 'timeout')]);
    await clock.advance(10);
    expect(await winner).toBe('timeout');
    expect(warn.mock.calls.map(([message]) => message)).toEqual([
      expect.stringMatching(/hold\(\)/),
    ]);
  });

  it('the call fails otherwise, and names what it waited for', async () => {
    const clock = hastyClock();
    void clock.hold(never());
    const advance = clock.advance(10);
    await expect(advance).rejects.toThrow(TestClockError);
    await expect(advance).rejects.toThrow(/50 real milliseconds for a promise given to hold/);
  });

  it('a more patient clock goes on waiting for the same work', async () => {
    jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
    const [hasty, patient] = [hastyClock(), new TestClock(0, 'UTC', { patience: 3_600_000 })];
    const child = promisify(execFile)(process.execPath, ['-e', 'setTimeout(Number, 500)']);
    const doneAt = child.then(() => patient.monotonic());
    await Promise.all([patient.advance(10), hasty.advance(10)]);
    expect(await doneAt).toBe(0);
  });

  it('a blocked event loop has not used it up', async () => {
    const clock = new TestClock(0, 'UTC', { patience: 200 });
    const block = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 600);
    let turns = 0;
    const held = new Promise<void>((resolve) => {
      const interval = setInterval(() => {
        if (++turns === 2) block();
        if (turns < 4) return;
        clearInterval(interval);
        resolve();
      }, 1);
    });
    void clock.hold(held);
    await clock.advance(10);
    expect(turns).toBe(4);
  });

  it.each([{ patiense: 5 }, { patience: 0 }, { patience: 'soon' }, { patience: 'P1D' }])(
    'the options %j are refused',
    (options) => expect(() => new TestClock(0, 'UTC', options)).toThrow(ClockConfigError),
  );
});

it('counts only timers with the label', async () => {
  const clock = hastyClock();
  clock.setInterval(Number, 5, { label: 'cron' });
  await expect(clock.waitForTimers(1, { label: 'sleep' })).rejects.toThrow(/found "cron"/);
  const patient = new TestClock(0);
  patient.setInterval(Number, 5, { label: 'cron' });
  void stat('.').then(() => patient.sleep(9));
  await patient.waitForTimers(1, { label: 'sleep' });
  expect(patient.pendingTimers()).toHaveLength(2);
});

it('takes each new timer for progress, even from a poller', async () => {
  const clock = new TestClock(0, 'UTC', { patience: 1000 });
  const poller = (async () => {
    for (let round = 0; round < 25; round++) await realSleep(100).then(() => void clock.sleep(5));
  })();
  await clock.waitForTimers(25).finally(() => poller);
  expect(clock.pendingTimers()).toHaveLength(25);
});
