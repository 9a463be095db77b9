// Needs redis-server on the PATH.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Cron, ScheduleModule } from '@nestjs/schedule';
import { Redis } from 'ioredis';
import { ClockModule } from 'nestjs-clock';
import { ScheduleOnClockModule } from 'nestjs-clock/schedule';
import { RedisTravelStore, TimeTravelModule } from 'nestjs-clock/time-travel';
import { median, report } from './measure.js';

const token = 'a-token-for-this-benchmark-alone-0';
const folder = mkdtempSync(join(tmpdir(), 'nestjs-clock-bench-'));
const path = join(folder, 'redis.sock');
const server = spawn('redis-server', ['--port', '0', '--unixsocket', path, '--dir', folder]);
process.on('exit', () => server.kill('SIGKILL'));
await once(server, 'spawn');
const redis = new Redis({ path }).on('error', () => undefined);
await redis.ping();

let runs = 0;
class Jobs {
  @Cron('0 3 * * *')
  nightly(): void {
    runs++;
  }
}

@Module({
  imports: [
    ClockModule.forRoot({ zone: 'Europe/Berlin' }),
    TimeTravelModule.forRoot({ enabled: true, token, store: new RedisTravelStore(redis) }),
    ScheduleModule.forRoot(),
    ScheduleOnClockModule,
  ],
  providers: [Jobs],
})
class AppModule {}

const app = await NestFactory.create(AppModule, { logger: false });
await app.listen(0, '127.0.0.1');
const url = `${await app.getUrl()}/_clock`;

async function millisOf(route: string, body?: object): Promise<number> {
  const start = performance.now();
  const headers = { 'X-Clock-Token': token };
  const init = body ? { method: 'POST', body: JSON.stringify(body) } : {};
  const response = await fetch(url + route, { headers, ...init });
  if (!response.ok) throw new Error(await response.text());
  await response.text();
  return performance.now() - start;
}

const [plain, withJobs, meanwhile]: [number[], number[], number[]] = [[], [], []];
for (let round = 0; round < 7; round++) {
  plain.push(await millisOf('/advance', { by: 'P365D' }));
  const year = millisOf('/advance', { by: 'P365D', runJobs: true });
  for (let request = 0; request < 20; request++) meanwhile.push(await millisOf(''));
  withJobs.push(await year);
}
if (runs < 7 * 365) throw new Error(`Only ${runs} runs were made`);

const base = report('a plain advance, with the Redis store', median(plain), 'ms');
const year = report('a year of a nightly job', median(withJobs), 'ms');
report('  the year / the plain advance', year / base, 'x', { atMost: 3 });
report('  another request meanwhile', median(meanwhile), 'ms');
await app.close();
redis.disconnect();
server.kill('SIGKILL');
rmSync(folder, { recursive: true });
