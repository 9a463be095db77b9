// An app that leaves its timing to libraries, and writes what they do to PostgreSQL.
import { setTimeout as pause } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import Bull from 'bull';
import { Cron } from 'croner';
import lodash from 'lodash';
import debounce from 'lodash/debounce.js';
import { schedule } from 'node-cron';
import pRetry from 'p-retry';
import pg from 'pg';
import * as rx from 'rxjs';

@Injectable()
export class Shop {
  readonly pool = new pg.Pool({
    host: '127.0.0.1',
    port: Number(process.env.TIMERS_POSTGRES_PORT),
    user: 'postgres',
    max: 1,
    // The table is the connection's own, and would go with it if this timer followed the clock.
    idleTimeoutMillis: 50_000,
  });
  private readonly stoppers: (() => unknown)[] = [];

  async onModuleInit() {
    await this.pool.query('create temporary table events (id serial, text text)');
  }

  async onModuleDestroy() {
    for (const stop of this.stoppers) await stop();
    await pause(10);
    await this.pool.end();
  }

  async record(name: string) {
    const text = `${name} ${new Date().toISOString().slice(8, 19)}`;
    await this.pool.query('insert into events (text) values ($1)', [text]);
  }

  async events() {
    const { rows } = await this.pool.query('select text from events order by id');
    return rows.map((row) => row.text);
  }

  private async succeedThirdTime() {
    await this.record('try');
    if ((await this.events()).length < 3) throw new Error('down');
  }

  async pauseTwice() {
    await pause(60_000);
    await this.record('paused');
    await new Promise((resolve) => setTimeout(resolve, 60_000));
    await this.record('slept');
  }

  retryWithRxjs() {
    const attempts = rx.defer(() => this.succeedThirdTime());
    return rx.firstValueFrom(attempts.pipe(rx.retry({ delay: 10_000 })));
  }

  retryWithPRetry() {
    return pRetry(() => this.succeedThirdTime(), { minTimeout: 10_000 });
  }

  slowQueryWithTimeout() {
    const query = rx.defer(() => this.pool.query('select pg_sleep(0.1)'));
    return rx.firstValueFrom(query.pipe(rx.timeout(20)));
  }

  awaitPayment() {
    rx.NEVER.pipe(rx.timeout(30_000)).subscribe({ error: () => void this.record('timeout') });
  }

  debounced(kind: string): () => unknown {
    const save = () => void this.record('saved');
    if (kind === 'lodash') return lodash.debounce(save, 10_000);
    if (kind === 'lodash/debounce') return debounce(save, 10_000);
    const edits = new rx.Subject<void>();
    edits.pipe(rx.debounceTime(10_000)).subscribe(save);
    return () => edits.next();
  }

  startDailyJob(library: string) {
    const [pattern, options] = ['0 12 * * *', { timezone: 'UTC' }];
    const run = () => this.record('job');
    const job =
      library === 'croner' ? new Cron(pattern, options, run) : schedule(pattern, run, options);
    this.stoppers.push(() => job.stop());
  }

  async openQueue() {
    const redis = { host: '127.0.0.1', port: Number(process.env.TIMERS_REDIS_PORT) };
    const queue = new Bull(`mail-${process.pid}`, { redis });
    this.stoppers.push(() => queue.close());
    void queue.process(() => this.record('mail'));
    await queue.isReady();
    return queue;
  }
}
