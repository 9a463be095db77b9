import { createHash } from 'node:crypto';
import { ClockConfigError } from '../values/errors.js';
import { requireFromDisk } from '../values/require-from-disk.js';
import { requireIoredis } from './ioredis.peer.js';
import { type RedisAddress, credentialsOf } from './redis-address.js';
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

const NEEDS_NO_PASSWORD = /without any password configured|no password is set/;
const LOST = /^(Connection is closed|Stream isn't writeable)/;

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
  private firstError: Error | undefined;

  private constructor(private readonly client: Client) {
    client.on('error', (error) => (this.firstError ??= error));
  }

  static async open(address: RedisAddress): Promise<RedisConnection> {
    const client = createClient(address);
    const connection = new RedisConnection(client);
    try {
      await connection.replyTo(client.connect());
      await connection.logIn(address);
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
    return this.replyTo(this.client.callBuffer(command, ...args));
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

  /** Left to ioredis 5, a refusal would come only after `connect` has resolved. */
  private async logIn(address: RedisAddress): Promise<void> {
    const credentials = credentialsOf(address);
    if (credentials.length === 0) return;
    try {
      await this.call('AUTH', ...credentials);
    } catch (error) {
      if (!NEEDS_NO_PASSWORD.test((error as Error).message)) throw error;
    }
  }

  /** Once a connection is lost, ioredis rejects with only that. The cause came as an event. */
  private async replyTo(request: Promise<unknown>): Promise<unknown> {
    try {
      return await withReplyTimeout(request);
    } catch (error) {
      if (!LOST.test((error as Error).message)) throw error;
      throw this.firstError ?? new Error('it closed the connection');
    }
  }
}

function createClient({ host, port, family, isTls }: RedisAddress): Client {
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
