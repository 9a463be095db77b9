import { once } from 'node:events';
import { type AddressInfo, type Socket, createServer } from 'node:net';
import { inspect } from 'node:util';
import { ClockConfigError } from 'nestjs-clock';
import { openPostgresFollower } from '../../src/postgres/open-postgres-follower.js';
import { readPostgresOption } from '../../src/postgres/postgres-option.js';
import { thrownBy } from '../thrown.js';

it('counts a database once, however its URL is written', () => {
  const urls = [
    'postgres://app@localhost/shop',
    'postgresql://other:secret@127.0.0.1:5432/shop?sslmode=disable',
    'postgres://app@localhost/bank',
    'postgres://app@localhost:5433/shop',
    'postgres://app@/shop?host=/run/postgresql',
  ];
  expect(readPostgresOption(urls)).toEqual([urls[0], urls[2], urls[3], urls[4]]);
  expect(readPostgresOption(urls[1])).toEqual([urls[1]]);
});

it.each([
  [true, 'type boolean'],
  [{ password: 'hunter2' }, 'type object'],
  [[undefined], 'type undefined'],
  ['', 'does not start with postgres://'],
  ['mysql://app:hunter2@localhost/shop', 'does not start with postgres://'],
  ['postgres://app:hunter2#x@localhost/shop', 'encodeURIComponent'],
  ['postgres://app:12/hunter2@localhost/shop', 'encodeURIComponent'],
  ['postgres://app:12/a=hunter2@localhost/shop', 'encodeURIComponent'],
  ['postgres://app:12?hunter2@localhost/shop', 'encodeURIComponent'],
])('refuses %j without its password', (option, reason) => {
  const error = thrownBy(() => readPostgresOption(option));
  expect(error).toBeInstanceOf(ClockConfigError);
  expect(inspect(error)).toContain(reason);
  expect(inspect(error)).not.toContain('hunter2');
});

describe('a server that cannot be used', () => {
  async function failureWith(onSocket: (socket: Socket) => void, isListening = true) {
    const server = createServer((socket) => onSocket(socket.on('error', () => undefined)));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const { port } = server.address() as AddressInfo;
    if (!isListening) await once(server.close(), 'close');
    const url = `postgres://app:hunter2@127.0.0.1:${port}/shop`;
    const error = await openPostgresFollower(url, 'process').catch((reason: unknown) => reason);
    if (isListening) await once(server.close(), 'close');
    expect(error).toBeInstanceOf(ClockConfigError);
    expect(inspect(error, { depth: null, showHidden: true })).not.toContain('hunter2');
    return (error as Error).message;
  }

  function message(type: string, ...parts: Buffer[]) {
    const body = Buffer.concat(parts);
    return Buffer.concat([Buffer.from(type), integer(body.length + 4, 4), body]);
  }

  function integer(value: number, bytes: number) {
    const buffer = Buffer.alloc(bytes);
    buffer.writeIntBE(value, 0, bytes);
    return buffer;
  }

  it('is down', async () => {
    expect(await failureWith(() => undefined, false)).toMatch(/ECONNREFUSED.*server is running/);
  });

  it('is silent', async () => {
    expect(await failureWith((socket) => socket.resume())).toContain('no answer within 3 seconds');
  });

  it('is too old', async () => {
    const ready = message('Z', Buffer.from('I'));
    const replies = [
      [message('R', integer(0, 4)), ready],
      [
        message('T', integer(1, 2), Buffer.from('version\0'), Buffer.alloc(18)),
        message('D', integer(1, 2), integer(6, 4), Buffer.from('130020')),
        message('C', Buffer.from('SELECT 1\0')),
        ready,
      ],
    ];
    const failure = await failureWith((socket) => {
      socket.on('data', () => socket.write(Buffer.concat(replies.shift() ?? [])));
    });
    expect(failure).toMatch(/is version 13.*version 14 or later/);
  });
});
