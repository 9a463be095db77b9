// A Redis for one spec file, and followers on it that are closed after each test.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import type { AppTime, Follower, TimeOwner } from '../../../src/clock/follower.js';
import { openRedisFollower } from '../../../src/redis/open-redis-follower.js';
import { readRedisOption } from '../../../src/redis/redis-option.js';

/** 2101-01-01, which is ahead of any machine. */
export const START = 4_133_980_800_000;

export const stillAt = (seconds: number): AppTime => ({
  kind: 'still',
  epochNanos: BigInt(START + Math.round(seconds * 1000)) * 1_000_000n,
});

export const aheadBy = (seconds: number): AppTime => ({
  kind: 'running',
  offsetNanos: BigInt(seconds) * 1_000_000_000n,
});

export async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

export class OwnRedis {
  port = 0;
  private folder = '';
  private server!: ChildProcess;
  private readonly closers: (() => unknown)[] = [];

  constructor(private readonly moreOptions?: () => Promise<(string | number)[]>) {
    beforeAll(async () => {
      this.port = await freePort();
      this.folder = mkdtempSync(join(tmpdir(), 'nestjs-clock-redis-'));
      await this.start();
    });
    afterEach(async () => {
      for (const close of this.closers.splice(0).reverse()) await close();
    });
    afterAll(async () => {
      await this.stop();
      rmSync(this.folder, { recursive: true });
    });
  }

  async start() {
    const more = (await this.moreOptions?.()) ?? [];
    const args = ['--port', this.port, '--bind', '127.0.0.1', '--save', '', ...more];
    const server = spawn('redis-server', args.map(String), { cwd: this.folder });
    this.server = server;
    await new Promise((resolve, reject) => {
      server.stdout.on('data', (text) => /ready to accept/i.test(String(text)) && resolve(text));
      server.on('error', reject).on('exit', () => reject(new Error('Redis did not start')));
    });
  }

  async stop() {
    this.server.kill('SIGKILL');
    await once(this.server, 'exit');
  }

  url(db = 0, login = '') {
    return `redis://${login}127.0.0.1:${this.port}/${db}`;
  }

  closeLater(close: () => unknown) {
    this.closers.push(close);
  }

  client(db = 0) {
    const client = new Redis(this.url(db)).on('error', () => undefined);
    this.closeLater(() => client.disconnect());
    return client;
  }

  async follower(owner: TimeOwner, option: unknown = this.url()): Promise<Follower> {
    const [target] = readRedisOption(option);
    const follower = await openRedisFollower(target!, owner);
    this.closeLater(() => follower.close());
    return follower;
  }

  /** Resolves to the next key that Redis announces as expired. */
  async watchExpiries() {
    const listener = this.client();
    await listener.config('SET', 'notify-keyspace-events', 'Ex');
    await listener.subscribe('__keyevent@0__:expired');
    return { next: once(listener, 'message').then(([, key]) => key as string) };
  }
}
