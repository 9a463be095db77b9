import { once } from 'node:events';
import { type AddressInfo, type Socket, createServer } from 'node:net';
import { inspect } from 'node:util';
import { ClockConfigError } from 'nestjs-clock';
import { openRedisFollower } from '../../src/redis/open-redis-follower.js';
import { readRedisOption } from '../../src/redis/redis-option.js';

async function listen(answer: (request: string) => string) {
  const server = createServer((socket) => {
    socket.on('error', () => undefined);
    socket.on('data', (request) => socket.write(answer(String(request))));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { server, port: (server.address() as AddressInfo).port };
}

async function failureAt(port: number) {
  const [target] = readRedisOption(`redis://:s3cret@127.0.0.1:${port}`);
  const error = await openRedisFollower(target!, 'process').catch((reason: unknown) => reason);
  expect(error).toBeInstanceOf(ClockConfigError);
  expect(inspect(error, { depth: null })).not.toContain('s3cret');
  return (error as Error).message;
}

const info = (text: string) => (request: string) =>
  /info/i.test(request) ? `$${text.length}\r\n${text}\r\n` : '+OK\r\n';

it.each<[string, (request: string) => string, RegExp]>([
  ['is too old', info('redis_version:6.2.14'), /version is 6\.2\.14\. Use Redis 7/],
  ['is a replica', info('redis_version:7.2.0\r\nrole:slave'), /URL of its primary/],
  ['is silent', () => '', /did not reply within 3 seconds\. Check that it is running/],
  ['repeats the password', () => '-ERR no AUTH "s3cret" here\r\n', /no AUTH "\*\*\*" here/],
  ['is not Redis', () => 'HTTP/1.1 400 Bad Request\r\n\r\n', /URL in the option redis is right/],
])('refuses a server that %s', async (_, answer, message) => {
  const { server, port } = await listen(answer);
  const failure = await failureAt(port).finally(() => server.close());
  expect(failure).toMatch(message);
});

it.each([
  ['closes', (socket: Socket) => socket.end(), /it closed the connection/],
  ['resets', (socket: Socket) => socket.resetAndDestroy(), /ECONNRESET/],
])('gives the cause when a server %s the connection', async (_, hangUp, message) => {
  const server = createServer((socket) => socket.once('data', () => hangUp(socket)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  expect(await failureAt(port).finally(() => server.close())).toMatch(message);
});

it('refuses a server that is down', async () => {
  const { server, port } = await listen(() => '');
  await once(server.close(), 'close');
  expect(await failureAt(port)).toMatch(/ECONNREFUSED.*Check that it is running/);
});
