// The app's own code. A spec's timers stay real, so the specs set theirs through this file.
import { setTimeout as namedTimeout } from 'node:timers';
import { setInterval as ticks, scheduler, setTimeout as pause } from 'node:timers/promises';
import { promisify } from 'node:util';
import type { Socket } from 'node:net';
import { Subscription, interval, map } from 'rxjs';

type Callback = (this: NodeJS.Timeout, ...args: unknown[]) => unknown;

const kept = { setTimeout, sleep: promisify(setTimeout) };

export const after = (delay: unknown, callback: Callback, ...args: unknown[]) =>
  setTimeout(callback, delay as number, ...args);
export const every = (delay: number, callback: Callback) => setInterval(callback, delay);
export const sleep = (delay: number) => new Promise((resolve) => setTimeout(resolve, delay));
export const abortablePause = (delay: number, signal: AbortSignal) =>
  pause(delay, 'done', { signal });
export const limitSilence = (socket: Socket, delay: number) => socket.setTimeout(delay);

export const WAITS = {
  'the global setTimeout': sleep,
  'a kept setTimeout': (delay: number) => new Promise((done) => kept.setTimeout(done, delay)),
  'a kept promisify(setTimeout)': (delay: number) => kept.sleep(delay),
  'a new promisify(setTimeout)': (delay: number) => promisify(setTimeout)(delay),
  'node:timers': (delay: number) => new Promise((done) => namedTimeout(done, delay)),
  'node:timers/promises': (delay: number) => pause(delay),
  'scheduler.wait': (delay: number) => scheduler.wait(delay),
  'AbortSignal.timeout': (delay: number) => {
    const signal = AbortSignal.timeout(delay);
    return new Promise((done) => signal.addEventListener('abort', () => done(signal)));
  },
};

export async function countTicks(delay: number, count: number) {
  const seen = [];
  for await (const value of ticks(delay, 'tick')) {
    seen.push(value);
    if (seen.length === count) break;
  }
  return seen;
}

export class SlowToStop {
  isStopped = false;

  private round: Promise<unknown> | undefined;

  onModuleInit() {
    this.round = sleep(5);
  }

  async onModuleDestroy() {
    await this.round;
    await pause(5);
    this.isStopped = true;
  }
}

export class Ticking {
  ticks = 0;
  private readonly interval = every(100, () => this.ticks++);

  onModuleDestroy() {
    clearInterval(this.interval);
  }
}

export class Background {
  private readonly timers: NodeJS.Timeout[] = [after(60_000, () => undefined)];

  onModuleInit() {
    this.timers.push(after(60_000, () => undefined));
    this.timers.push(every(60_000, () => undefined));
  }

  onModuleDestroy() {
    this.timers.forEach(clearTimeout);
  }
}

export class Polling {
  private readonly subscription = new Subscription();

  private readonly stopping = new AbortController();

  onApplicationBootstrap() {
    abortablePause(60_000, this.stopping.signal).catch(() => undefined);
    this.subscription.add(
      interval(60_000)
        .pipe(map((count) => count + 1))
        .subscribe(),
    );
  }

  onModuleDestroy() {
    this.stopping.abort();
    this.subscription.unsubscribe();
  }
}
