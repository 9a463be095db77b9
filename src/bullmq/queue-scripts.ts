import type { QueueBase } from './discovery.js';

/** ioredis, or the adapter that later versions of BullMQ put around any client. */
export interface Client {
  readonly options?: { readonly db?: number };
  defineCommand(name: string, script: { numberOfKeys: number; lua: string }): void;
  runCommand?(name: string, args: unknown[]): Promise<unknown>;
  clientList?(): Promise<unknown>;
  client(command: 'LIST'): Promise<unknown>;
}

interface Connected {
  readonly client?: Promise<Client>;
  getBackend?(): Connected;
}

/** The Redis client of a queue or worker. Unset if it has another backend. */
export function clientOf(source: QueueBase): Promise<Client> | undefined {
  const connected = source as Connected;
  return (connected.getBackend?.() ?? connected).client;
}

/** Runs Lua on a queue's own connection. `ARGV[1]` is the start of all the queue's keys. */
export class QueueScripts<Name extends string> {
  readonly client: Promise<Client>;

  constructor(
    private readonly source: QueueBase,
    client: Promise<Client>,
    scripts: Record<Name, string>,
  ) {
    this.client = client.then((ready) => {
      for (const [name, lua] of Object.entries<string>(scripts)) {
        ready.defineCommand(name, { numberOfKeys: 1, lua });
      }
      return ready;
    });
    // The next command will fail with the same error.
    this.client.catch(() => undefined);
  }

  async run(script: Name, ...rest: string[]): Promise<unknown> {
    const client = await this.client;
    // A Redis cluster routes the script to the queue's node by its one declared key.
    const args = [this.source.toKey('meta'), this.source.toKey(''), ...rest];
    if (client.runCommand) return client.runCommand(script, args);
    return (Reflect.get(client, script) as (...args: string[]) => unknown).apply(client, args);
  }
}

/** Makes a blocked worker look for jobs. It then promotes those that are due by its `Date`. */
export const WAKE_WORKER = `return redis.call('ZADD', ARGV[1] .. 'marker', 0, '0')`;
