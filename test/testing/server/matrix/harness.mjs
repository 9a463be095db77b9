// Repeats a case, and fails the process unless every run gives the expected result with no warning.
import { performance } from 'node:perf_hooks';
import { clearTimeout, setTimeout } from 'node:timers';
import { setTimeout as realSleep } from 'node:timers/promises';
import { inspect, isDeepStrictEqual } from 'node:util';
import { TestClock } from 'nestjs-clock/testing';

export const RUNS = Number(process.env.RUNS ?? 5);
/** For a case that takes real time by its nature. */
export const FEW_RUNS = Math.ceil(RUNS / 10);

const host = '127.0.0.1';
export const POSTGRES = { host, port: Number(process.env.POSTGRES_PORT), user: 'postgres' };
export const MARIADB = { host, port: Number(process.env.MARIADB_PORT), user: 'root' };
export const REDIS = { host, port: Number(process.env.REDIS_PORT) };
export const REMOTE = `http://${host}:${process.env.HTTP_PORT}`;

const START = Date.UTC(2030, 0, 1);
export const elapsed = (clock) => clock.now().epochMilliseconds - START;

const warnings = [];
process.on('warning', ({ name, message }) => {
  if (name === 'ClockWarning') warnings.push(message);
});
export const forgetWarnings = () => warnings.splice(0);

/** `attempt` gets a new clock in each run. */
export async function check(name, expected, attempt, runs = RUNS) {
  const start = performance.now();
  const wrong = [];
  const watchdog = setTimeout(() => {
    throw new Error(`One run of "${name}" has taken two minutes.`);
  }, 120_000).unref();
  for (let run = 0; run < runs && wrong.length < 3; run++) {
    watchdog.refresh();
    const result = await attempt(new TestClock(new Date(START), 'UTC')).catch(String);
    await new Promise(process.nextTick);
    const warned = forgetWarnings();
    if (warned.length > 0 || !isDeepStrictEqual(result, expected)) {
      wrong.push(inspect({ run, result, warned }, { depth: 3, breakLength: Infinity }));
    }
  }
  clearTimeout(watchdog);
  const millis = Math.round(performance.now() - start);
  console.log(`  ${wrong.length > 0 ? 'WRONG' : 'ok'}: ${name} (${millis} ms)`);
  if (wrong.length === 0) return;
  console.log([`expected ${JSON.stringify(expected)}`, ...wrong].join('\n'));
  process.exitCode = 1;
}

/** Runs `attempt` once, and expects exactly one warning. */
export function checkWarns(name, pattern, attempt) {
  const attemptAndListen = async (clock) => {
    await attempt(clock);
    await realSleep(10);
    return forgetWarnings().map((text) => pattern.test(text) || text);
  };
  return check(`${name} gives a warning`, [true], attemptAndListen, 1);
}

async function inCallbacks(clock, work) {
  const seen = [];
  const call = async () => {
    const result = await work(clock);
    seen.push([elapsed(clock), result]);
  };
  for (const delay of [100, 200, 300]) clock.setTimeout(call, delay);
  await clock.advance(350);
  return [...seen];
}

export async function inLoop(clock, work) {
  const seen = [];
  void (async () => {
    for (;;) {
      await clock.sleep(100);
      const result = await work(clock);
      seen.push([elapsed(clock), result]);
    }
  })();
  await clock.advance(350);
  return [...seen];
}

const timeout = (clock) => clock.sleep(5000).then(() => 'the timeout');

async function againstTimeout(clock, work) {
  const result = await clock.run(() => Promise.race([work(clock), timeout(clock)]));
  return [[elapsed(clock), result]];
}

async function afterTimeoutIsSet(clock, work) {
  const result = await clock.run(() => Promise.race([timeout(clock), work(clock)]));
  return [[elapsed(clock), result]];
}

/** Each place to call a library from, with the times at which the calls must end. */
const PLACES = {
  callback: [inCallbacks, [100, 200, 300]],
  loop: [inLoop, [100, 200, 300]],
  run: [againstTimeout, [0]],
  'run with the timeout first': [afterTimeoutIsSet, [0]],
};

async function sleepHourly(clock) {
  for (;;) await clock.sleep({ hours: 1 });
}

/**
 * Checks each `[name, work, result, places?]` in each place: first alone, and then beside a real
 * poller and a loop that sleeps on the clock.
 */
export async function checkEverywhere(...calls) {
  for (const isAlone of [true, false]) {
    let isPolling = !isAlone;
    const poller = (async () => {
      while (isPolling) await realSleep(100);
    })();
    for (const [name, work, result, places = Object.keys(PLACES)] of calls) {
      for (const place of places) {
        const [attempt, times] = PLACES[place];
        const title = `${name}, ${place}, ${isAlone ? 'alone' : 'beside a poller and a sleeper'}`;
        const expected = times.map((time) => [time, result]);
        await check(title, expected, (clock) => {
          if (!isAlone) void sleepHourly(clock);
          return attempt(clock, work);
        });
      }
    }
    isPolling = false;
    await poller;
  }
}

/** As `checkEverywhere`, but alone and with few runs. */
export async function checkSlow(name, work, result) {
  for (const [place, [attempt, times]] of Object.entries(PLACES)) {
    const expected = times.map((time) => [time, result]);
    await check(`${name}, ${place}`, expected, (clock) => attempt(clock, work), FEW_RUNS);
  }
}

/** For an answer that nothing announces: only a callback and `run` say that it is awaited. */
export const AWAITED = Object.keys(PLACES).filter((place) => place !== 'loop');

/** An advance ends beside whatever runs now. It takes over a real second, so pollers fire in it. */
export function checkAdvanceEnds(name) {
  const attempt = async (clock) => {
    let ticks = 0;
    clock.setInterval(() => realSleep(50).then(() => ticks++), { hours: 1 });
    await clock.advance({ hours: 24 });
    return ticks;
  };
  return check(`an advance ends beside ${name}`, 24, attempt, FEW_RUNS);
}
