// Servers in another process, so that the clock must tell from the bytes whether a reply is over.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect as connectHttp2 } from 'node:http2';
import { type NetConnectOpts, connect } from 'node:net';
import { setTimeout as realSleep } from 'node:timers/promises';
import { jest } from '@jest/globals';
import { TestClock } from 'nestjs-clock/testing';

/** Each write ends in a JSON list of the pieces of its reply, and the pause before each. */
const SERVER = `
  const { setTimeout } = require('node:timers/promises');
  const server = require('node:net').createServer({ noDelay: true }, (socket) =>
    socket.on('error', () => {}).on('data', (bytes) =>
      String(bytes).match(/\\[\\[.*?]]/g)?.forEach(async (script) => {
        for (const [pause, piece] of JSON.parse(script)) {
          await setTimeout(pause);
          socket.write(piece, 'latin1');
        }
      }),
    ),
  );
  server.listen(0, '127.0.0.1', () => console.log(server.address().port));`;

const server = spawn(process.execPath, ['-e', SERVER]);
const listening = once(server.stdout, 'data').then(Number);
const closers: (() => unknown)[] = [];
afterEach(() => closers.splice(0).forEach((close) => close()));
afterAll(() => server.kill());

const patientClock = () => new TestClock(0, 'UTC', { patience: 3_600_000 });

async function open(frame: (script: string) => string, hasOwnBuffer = false) {
  let left = 0;
  let done: () => void = () => undefined;
  const take = (size: number) => ((left -= size) === 0 && done(), true);
  const onread = hasOwnBuffer ? { buffer: Buffer.alloc(64), callback: take } : undefined;
  const socket = connect({ port: await listening, host: '127.0.0.1', onread } as NetConnectOpts);
  closers.push(() => socket.destroy());
  await once(
    socket.on('data', ({ length }) => take(length)),
    'connect',
  );
  const ask = (...reply: [number, string][]) =>
    new Promise<void>((resolve) => {
      [left, done] = [reply.reduce((sum, [, piece]) => sum + piece.length, 0), resolve];
      socket.write(frame(JSON.stringify(reply)), 'latin1');
    });
  return { socket, ask };
}

/** The times at which a loop gets its replies. No callback is open, so only the bytes can tell. */
async function timesOf(clock: TestClock, work: () => Promise<unknown>) {
  const seen: number[] = [];
  void (async () => {
    for (;;)
      await clock
        .sleep(100)
        .then(work)
        .then(() => seen.push(clock.monotonic()));
  })();
  await clock.advance(200);
  return seen;
}

const asQuery = (text: string) => `Q\0\0\0${String.fromCharCode(text.length + 4)}${text}`;
const asCommand = (text: string) => `*2\r\n$4\r\necho\r\n$${text.length}\r\n${text}\r\n`;
const asText = (text: string) => text;

describe.each([false, true])('with onread: %s', (hasOwnBuffer) => {
  it.each([
    ['PostgreSQL', asQuery, 'C\0\0\0\x04', 'Z\0\0\0\x05I'],
    ['Redis', asCommand, '*2\r\n:1\r\n', ':2\r\n'],
  ])('waits out a long pause in a reply of %s', async (_, frame, start, end) => {
    const clock = patientClock();
    const { ask } = await open(frame, hasOwnBuffer);
    expect(await timesOf(clock, () => ask([0, start], [200, end]))).toEqual([100, 200]);
  });

  it('waits for a slow answer in an unknown protocol', async () => {
    const clock = patientClock();
    const { ask } = await open(asText, hasOwnBuffer);
    expect(await timesOf(clock, () => ask([600, 'late']))).toEqual([100, 200]);
  });
});

describe('an unknown reply that no callback waits for', () => {
  it('is not over at a short pause', async () => {
    const clock = patientClock();
    const { ask } = await open(asText);
    expect(await timesOf(clock, () => ask([0, 'a'], [10, 'b']))).toEqual([100, 200]);
  });

  it('is not over at a longer pause, if it is large', async () => {
    const clock = patientClock();
    const { ask } = await open(asText);
    const work = () => ask([0, 'a'.repeat(5000)], [150, 'b']);
    expect(await timesOf(clock, work)).toEqual([100, 200]);
  });

  it('is over once the socket is quiet', async () => {
    const clock = patientClock();
    const { ask } = await open(asText);
    const doneAt = ask([0, 'a']).then(() => clock.monotonic());
    await clock.advance(10);
    expect(await doneAt).toBe(0);
  });
});

it("keeps a loop's times on a connection that it shares with a poller", async () => {
  const clock = patientClock();
  const { socket } = await open(asCommand);
  const waiting: (() => void)[] = [];
  socket.on('data', (bytes: Buffer) =>
    waiting.splice(0, bytes.length / 4).forEach((done) => done()),
  );
  const ask = (pause: number) =>
    new Promise<void>((resolve) => {
      waiting.push(resolve);
      socket.write(asCommand(JSON.stringify([[pause, ':1\r\n']])));
    });
  const poller = setInterval(() => void ask(20), 5).unref();
  closers.push(() => clearInterval(poller));
  const work = () => ask(20).then(() => realSleep(5));
  expect(await timesOf(clock, work)).toEqual([100, 200]);
});

describe('over HTTP/2', () => {
  /** The path gives the pause before the data, and the one from there to the end. */
  const HTTP2_SERVER = `
    require('node:http2').createServer(({ url }, out) => {
      const [toData, toEnd] = url.slice(1).split('/').map(Number);
      setTimeout(() => out.write('data', () => setTimeout(() => out.end(), toEnd)), toData);
    }).listen(0, '127.0.0.1', function () { console.log(this.address().port) })`;

  async function openHttp2() {
    const http2Server = spawn(process.execPath, ['-e', HTTP2_SERVER]);
    const port = Number(await once(http2Server.stdout, 'data'));
    const session = connectHttp2(`http://127.0.0.1:${port}`);
    closers.push(
      () => session.destroy(),
      () => http2Server.kill(),
    );
    const get = (path: string) => once(session.request({ ':path': path }).resume(), 'end');
    await get('/0/0');
    return get;
  }

  it("keeps a loop's times, although Node sends each request a turn later", async () => {
    const get = await openHttp2();
    const clock = patientClock();
    for (const hours of [1, 2, 3]) void clock.sleep({ hours });
    expect(await timesOf(clock, () => get('/20/0'))).toEqual([100, 200]);
  });

  it('waits for the end of a slow reply, which comes after its data', async () => {
    const get = await openHttp2();
    expect(await timesOf(patientClock(), () => get('/700/50'))).toEqual([100, 200]);
  });

  it('names a reply that never comes', async () => {
    const get = await openHttp2();
    const clock = new TestClock(0, 'UTC', { patience: 100 });
    await expect(clock.run(() => get('/600000/0').catch(String))).rejects.toThrow(
      /for an HTTP.2 reply.*raise patience/,
    );
  });

  it('warns of a reply that ends too late for its loop', async () => {
    const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
    closers.push(() => warn.mockRestore());
    const get = await openHttp2();
    const clock = patientClock();
    const round = clock.sleep(5).then(() => get('/0/2500'));
    await Promise.all([clock.advance(10), round.then(() => void clock.sleep(5))]);
    await realSleep(5);
    expect(warn.mock.calls.map(([text]) => text)).toEqual([
      expect.stringContaining('an HTTP/2 reply, which later slept on the clock'),
    ]);
  });
});

it('waits for all of an unknown reply, while a callback is open', async () => {
  const clock = patientClock();
  const { ask } = await open(asText);
  void clock.sleep('1h');
  let doneAt;
  clock.setTimeout(() => ask([0, 'a'], [700, 'b']).then(() => (doneAt = clock.monotonic())), 5);
  await clock.advance(10);
  expect(doneAt).toBe(5);
});

it.each([
  ['socket', asText],
  ['Redis', asCommand],
  ['PostgreSQL', asQuery],
])('waits once for a server that never answers on a %s connection', async (kind, frame) => {
  const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  closers.push(() => warn.mockRestore());
  const clock = new TestClock(0, 'UTC', { patience: 100 });
  const { socket } = await open(frame);
  clock.setInterval(() => socket.write(frame('a line of a log')), 1);
  await clock.advance(1000);
  expect(warn.mock.calls.map(([text]) => text)).toEqual([
    expect.stringContaining(`a reply on the ${kind} connection to 127.0.0.1`),
  ]);
});

it('follows a protocol again after a reply that was only slow', async () => {
  const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  closers.push(() => warn.mockRestore());
  const { ask } = await open(asCommand);
  await Promise.all([ask([400, ':1\r\n']), new TestClock(0, 'UTC', { patience: 50 }).advance(1)]);
  const work = () => ask([0, '*2\r\n:1\r\n'], [200, ':2\r\n']);
  expect(await timesOf(patientClock(), work)).toEqual([100, 200]);
});

it('waits once for a loop of long polls', async () => {
  const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  closers.push(() => warn.mockRestore());
  const clock = new TestClock(0, 'UTC', { patience: 100 });
  const { socket, ask } = await open(asText);
  let polls = 0;
  void (async () => {
    for (; !socket.destroyed; polls++) await ask([300, 'no news']);
  })();
  while (polls < 4) await clock.advance(1).then(() => realSleep(20));
  expect(warn).toHaveBeenCalledTimes(1);
});
