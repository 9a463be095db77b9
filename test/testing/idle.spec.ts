// Time moves only while the app is idle. The server suite runs this file too, under load.
import { execFile } from 'node:child_process';
import { randomBytes, scrypt, scryptSync, webcrypto } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { Resolver, lookup } from 'node:dns/promises';
import { EventEmitter, once } from 'node:events';
import { createReadStream, readFile } from 'node:fs';
import { readFile as read } from 'node:fs/promises';
import { type RequestListener, createServer } from 'node:http';
import { type AddressInfo, connect, createServer as createTcpServer } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { setImmediate as nextTurn, setTimeout as realDelay } from 'node:timers/promises';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import { createGzip, gzip } from 'node:zlib';
import { TestClock } from 'nestjs-clock/testing';

const RUNS = Number(process.env.RUNS ?? 10);
const TIMEOUT = 60_000 + RUNS * 2000;
const FILE = 'package.json';

/** No result here rests on real patience: a clock that waited for it would time the test out. */
const patientClock = () => new TestClock(0, 'UTC', { patience: 3_600_000 });

const closers: (() => unknown)[] = [];
afterEach(async () => {
  for (const close of closers.splice(0)) await close();
});

async function serve(handler: RequestListener) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  closers.push(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** Asks a name server of our own, which knows no name. */
async function queryDns() {
  const server = createSocket('udp4').on('message', (query, { port, address }) => {
    query.writeUInt16BE(0x8183, 2);
    server.send(query, port, address);
  });
  await once(server.bind(0, '127.0.0.1'), 'listening');
  const resolver = new Resolver();
  resolver.setServers([`127.0.0.1:${server.address().port}`]);
  await resolver.resolve4('clock.test').catch(() => undefined);
  server.close();
}

async function echo() {
  const server = createTcpServer((socket) => socket.pipe(socket)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  await buffer(connect((server.address() as AddressInfo).port, '127.0.0.1').end(randomBytes(1e6)));
  server.close();
}

describe.each<[string, () => Promise<unknown>]>([
  ['fs/promises', () => read(FILE)],
  ['fs with a callback', () => promisify(readFile)(FILE)],
  ['a file stream through zlib', () => buffer(createReadStream(FILE).pipe(createGzip()))],
  ['zlib', () => promisify(gzip)(randomBytes(200_000))],
  ['scrypt', () => new Promise((done) => scrypt('a', 'b', 8, { N: 4096 }, done))],
  ['synchronous crypto', () => Promise.resolve(scryptSync('a', 'b', 8, { N: 2 }))],
  ['Web Crypto', () => webcrypto.subtle.digest('SHA-512', new Uint8Array(4e6))],
  ['a host look-up', () => lookup('localhost')],
  ['a DNS query', queryDns],
  ['a child process', () => promisify(execFile)('git', ['--version'])],
  ['a socket to this process', echo],
  [
    'fetch',
    async () => (await fetch(await serve((_, out) => setTimeout(() => out.end(), 5)))).text(),
  ],
  ['a short real timer', () => realDelay(5).then(() => nextTurn())],
])('%s beats its timeout', (_, work) => {
  it.each(['a callback', 'the test'])(
    'when started by %s',
    async (starter) => {
      const winners = new Set<string>();
      for (let run = 0; run < RUNS; run++) {
        const clock = patientClock();
        const race = async () =>
          winners.add(
            await Promise.race([
              work().then(() => 'work'),
              clock.sleep(30_000).then(() => 'timeout'),
            ]),
          );
        if (starter === 'the test') void race();
        else clock.setTimeout(race, 5);
        await clock.advance(60_000);
      }
      expect([...winners]).toEqual(['work']);
    },
    TIMEOUT,
  );
});

describe('work that nobody awaits', () => {
  it(
    'runs a background loop once a minute',
    async () => {
      const clock = patientClock();
      let rounds = 0;
      void (async () => {
        for (; ; rounds++) await clock.sleep(60_000).then(() => read(FILE));
      })();
      await clock.advance({ hours: 1 });
      expect(rounds).toBe(60);
    },
    TIMEOUT,
  );

  it(
    "finishes each tick's I/O at that tick's time",
    async () => {
      const clock = patientClock();
      const doneAt: number[] = [];
      clock.setInterval(() => void read(FILE).then(() => doneAt.push(clock.epochMillis())), 10);
      await clock.advance(50);
      expect(doneAt).toEqual([10, 20, 30, 40, 50]);
    },
    TIMEOUT,
  );

  it(
    'finishes 200 slow batches at one instant',
    async () => {
      const clock = new TestClock(0, 'UTC', { patience: 1000 });
      let batches = 0;
      const batch = () => realDelay(10).then(() => ++batches < 200 && clock.setTimeout(batch, 0));
      clock.setTimeout(batch, 0);
      await clock.advance(0);
      expect(batches).toBe(200);
    },
    TIMEOUT,
  );
});

describe('time goes on', () => {
  async function endOf(job: (clock: TestClock) => Promise<unknown>) {
    const clock = patientClock();
    let endedAt = NaN;
    clock.setTimeout(() => job(clock).then(() => (endedAt = clock.epochMillis())), 5);
    await clock.advance(1000);
    return endedAt;
  }

  it(
    'for a job that waits for a lock whose holder sleeps',
    async () => {
      const clock = patientClock();
      let lock: Promise<unknown> = Promise.resolve();
      const freedAt: number[] = [];
      const job = () =>
        (lock = lock.then(() => clock.sleep(100)).then(() => freedAt.push(clock.epochMillis())));
      clock.setTimeout(job, 5);
      clock.setTimeout(job, 6);
      await clock.advance(1000);
      expect(freedAt).toEqual([105, 205]);
    },
    TIMEOUT,
  );

  it(
    'for a job that waits for an event',
    async () => {
      const events = new EventEmitter();
      const job = (clock: TestClock) => {
        clock.setInterval(() => events.emit('ready'), 50);
        return once(events, 'ready');
      };
      expect(await endOf(job)).toBe(55);
    },
    TIMEOUT,
  );

  it(
    "for a job that calls the app's own sleeping route",
    async () => {
      const job = async (clock: TestClock) => {
        const url = await serve((_, response) => void clock.sleep(100).then(() => response.end()));
        await (await fetch(url)).text();
      };
      expect(await endOf(job)).toBe(105);
    },
    TIMEOUT,
  );

  it(
    'for a mock that never answers, beside a long guard timer',
    async () => {
      const job = (clock: TestClock) => {
        const guard = setTimeout(() => undefined, 3_000_000);
        closers.push(() => clearTimeout(guard));
        return Promise.race([
          new Promise(() => undefined),
          once(clock.timeoutSignal(300), 'abort'),
        ]);
      };
      expect(await endOf(job)).toBe(305);
    },
    TIMEOUT,
  );

  it(
    "beside a library's endless real poller",
    async () => {
      let poller: NodeJS.Timeout;
      const poll = () => (poller = setTimeout(poll, 400));
      closers.push(() => clearTimeout(poller));
      const clock = patientClock();
      poll();
      let ticks = 0;
      clock.setInterval(() => ticks++, 1);
      await clock.advance(10_000);
      expect(ticks).toBe(10_000);
    },
    TIMEOUT,
  );
});

describe('work that cannot be seen', () => {
  const inThread = () => once(new Worker('setTimeout(() => {}, 30)', { eval: true }), 'exit');

  it(
    'is waited for while its callback is unsettled',
    async () => {
      const clock = patientClock();
      let doneAt;
      clock.setTimeout(() => inThread().then(() => (doneAt = clock.epochMillis())), 5);
      clock.setInterval(() => undefined, 10);
      await clock.advance(100);
      expect(doneAt).toBe(5);
    },
    TIMEOUT,
  );

  it(
    'beats its timeout through hold',
    async () => {
      const clock = patientClock();
      const winner = Promise.race([clock.hold(inThread()), clock.sleep(10)]);
      await clock.advance(100);
      expect(await winner).toEqual([0]);
    },
    TIMEOUT,
  );
});
