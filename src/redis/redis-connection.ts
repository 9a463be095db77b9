import { createHash } from 'node:crypto';
import { ClockConfigError } from '../values/errors.js';
import { requireFromDisk } from '../values/require-from-disk.js';
import { requireIoredis } from './ioredis.peer.js';
import type { RedisAddress } from './redis-address.js';
import { withReplyTimeout } from './reply-timeout.js';

export type Argument = string | number | Buffer;

/** The members of an ioredis client that are used here. */
interface Client {
  readonly status: string;
  connect(): Promise<void>;
  callBuffer(command: string, ...args: Argument[]): Promise<unknown>;
  on(event: 'error', listener: (error: Error) => void): unknown;
  disconnect(): void;
}

type ClientClass = new (options: object) => Client;

export class Script {
  readonly sha: string;

  constructor(readonly lua: string) {
    this.sha = createHash('sha1').update(lua).digest('hex');
  }
}

/**
 * One connection, which never holds a command back and never sends one again. Once it is lost, its
 * owner opens another.
 */
export class RedisConnection {
  private isClosed = false;

  private constructor(private readonly client: Client) {}

  static async open(address: RedisAddress): Promise<RedisConnection> {
    const client = createClient(address);
    // `connect` rejects with "Connection is closed", and the reason comes as an event.
    const failure = new Promise<never>((_, reject) => client.on('error', reject));
    const connection = new RedisConnection(client);
    try {
      await withReplyTimeout(Promise.race([failure, client.connect()]));
      // ioredis would go on in database 0 if its own SELECT failed.
      if (address.db !== 0) await connection.call('SELECT', address.db);
      return connection;
    } catch (error) {
      connection.close();
      throw error;
    }
  }

  get isOpen(): boolean {
    return !this.isClosed && this.client.status === 'ready';
  }

  /** Text in the reply comes as buffers. */
  call(command: string, ...args: Argument[]): Promise<unknown> {
    return withReplyTimeout(this.client.callBuffer(command, ...args));
  }

  /** Calls `argsOf` for each attempt. There is a second if Redis does not know the script. */
  async run(script: Script, argsOf: () => Argument[]): Promise<unknown> {
    try {
      return await this.call('EVALSHA', script.sha, 0, ...argsOf());
    } catch (error) {
      if (!(error as Error).message.startsWith('NOSCRIPT')) throw error;
      await this.call('SCRIPT', 'LOAD', script.lua);
      return this.call('EVALSHA', script.sha, 0, ...argsOf());
    }
  }

  close(): void {
    this.isClosed = true;
    if (this.client.status !== 'end') this.client.disconnect();
  }
}

function createClient({ host, port, family, isTls, username, password }: RedisAddress): Client {
  const ioredis = (requireIoredis() ?? requireFromDisk('ioredis')) as
    { default: ClientClass } | undefined;
  if (!ioredis) {
    throw new ClockConfigError(
      'The option redis needs the package ioredis, whichever client the app uses. ' +
        'Run npm install ioredis.',
    );
  }
  return new ioredis.default({
    host,
    port,
    family,
    username,
    password,
    tls: isTls ? {} : undefined,
    protocol: 2,
    lazyConnect: true,
    enableOfflineQueue: false,
    enableReadyCheck: false,
    disableClientInfo: true,
    retryStrategy: null,
    disconnectTimeout: 0,
  });
}
