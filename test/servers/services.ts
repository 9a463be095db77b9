// Real servers of our own, on free loopback ports, which end with this process.
import { type ChildProcess, type SpawnOptions, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { type AddressInfo, connect, createServer } from 'node:net';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { Redis } from 'ioredis';
import pg from 'pg';

const folder = mkdtempSync(join(tmpdir(), 'nestjs-clock-servers-'));
const stoppers: (() => void)[] = [];

export function stopAll() {
  for (const stop of stoppers.splice(0)) stop();
  rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
}
process.on('exit', stopAll);

export function owned(child: ChildProcess, signal: NodeJS.Signals = 'SIGKILL') {
  stoppers.push(() => child.kill(signal));
  return child;
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

export async function withRedis<Result>(port: number, action: (redis: Redis) => Promise<Result>) {
  const redis = new Redis(port, '127.0.0.1').on('error', () => undefined);
  return action(redis).finally(() => redis.disconnect());
}

export async function startRedis(port: number) {
  const options = `--port ${port} --bind 127.0.0.1 --hz 200 --save 3600 1`.split(' ');
  const server = owned(spawn('redis-server', [...options, '--dir', folder], { stdio: 'ignore' }));
  await once(server, 'spawn');
  await withRedis(port, (redis) => redis.ping());
  return server;
}

/** Debian keeps these off the PATH. */
export function postgresProgram(name: string) {
  const root = '/usr/lib/postgresql';
  return existsSync(root) ? join(root, readdirSync(root).sort().at(-1)!, 'bin', name) : name;
}

/** PostgreSQL refuses to run as root. */
function postgresUser(): SpawnOptions {
  if (process.getuid?.() !== 0) return {};
  const id = (flag: string) => Number(execFileSync('id', [flag, 'postgres']));
  return { uid: id('-u'), gid: id('-g') };
}

export async function startPostgres(port: number) {
  chmodSync(folder, 0o777);
  const data = join(folder, `postgres-${port}`);
  const as: SpawnOptions = { ...postgresUser(), cwd: folder, stdio: 'ignore' };
  if (!existsSync(data)) {
    execFileSync(
      postgresProgram('initdb'),
      ['-D', data, '-U', 'postgres', '-A', 'trust', '-N'],
      as,
    );
    const certificate = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout server.key';
    execFileSync('openssl', `${certificate} -out server.crt`.split(' '), { ...as, cwd: data });
  }
  const options = `-p ${port} -h 127.0.0.1 -F -l -k`.split(' ');
  const server = owned(
    spawn(postgresProgram('postgres'), ['-D', data, ...options, data], as),
    'SIGQUIT',
  );
  await untilReady(async () => {
    const client = new pg.Client({ host: '127.0.0.1', port, user: 'postgres' });
    await client.connect();
    await client.end();
  });
  return server;
}

/** Runs on UTC. Any user gets in with no password, and the database `test` exists. */
export async function startMariaDb(port: number) {
  const data = join(folder, `mariadb-${port}`);
  mkdirSync(join(data, 'test'), { recursive: true });
  const options = [
    ...['--no-defaults', `--datadir=${data}`, `--socket=${data}/socket`, `--tmpdir=${data}`],
    ...[`--port=${port}`, '--bind-address=127.0.0.1', `--user=${userInfo().username}`],
    ...['--skip-grant-tables', '--skip-name-resolve', '--default-time-zone=+00:00'],
    ...['--innodb-log-file-size=8M', '--innodb-flush-log-at-trx-commit=0', '--debug-no-sync'],
  ];
  // Debian keeps the server off an ordinary user's PATH.
  const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };
  await once(owned(spawn('mariadbd', options, { env, stdio: 'ignore' })), 'spawn');
  await untilReady(async () => {
    const socket = connect(port, '127.0.0.1');
    await once(socket, 'data').finally(() => socket.destroy());
  });
}

async function untilReady(ask: () => Promise<void>) {
  for (let attempt = 0; ; attempt++) {
    try {
      await ask();
      return;
    } catch (error) {
      if (attempt === 300) throw error;
      await delay(100);
    }
  }
}
