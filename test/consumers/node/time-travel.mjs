// Time travel on this project's versions of Express and Fastify.
import assert from 'node:assert/strict';
import { executionAsyncId } from 'node:async_hooks';
import { Controller, Module, Post } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { CLOCK, ClockModule } from 'nestjs-clock';
import { TimeTravelModule } from 'nestjs-clock/time-travel';

const token = 't'.repeat(32);

for (const adapter of [new ExpressAdapter(), new FastifyAdapter()]) {
  class Today {
    today() {
      return [app.get(CLOCK).today()];
    }
  }
  class AppModule {}
  Post('today')(
    Today.prototype,
    'today',
    Object.getOwnPropertyDescriptor(Today.prototype, 'today'),
  );
  Controller()(Today);
  Module({
    imports: [ClockModule, TimeTravelModule.forRoot({ enabled: true, token })],
    controllers: [Today],
  })(AppModule);
  const app = await NestFactory.create(AppModule, adapter, { logger: ['error'] });
  app.enableCors();
  await app.setGlobalPrefix('api').listen(0, '127.0.0.1');

  const send = async (method, path, body, headers) =>
    fetch((await app.getUrl()) + path, {
      method,
      headers: { 'Content-Type': 'application/json', 'X-Clock-Token': token, ...headers },
      body: JSON.stringify(body),
    });
  const own = await send(
    'POST',
    '/api/today',
    { filler: 'x'.repeat(90_000) },
    { 'X-Clock-Now': '2090-01-01' },
  );
  assert.deepEqual(
    [await own.json(), own.headers.get('cache-control')],
    [['2090-01-01'], 'no-store'],
  );
  assert.equal(
    (await send('PUT', '/_clock', { now: '2091-01-01' }, { 'X-Clock-Token': 'no' })).status,
    403,
  );
  assert.equal((await send('PUT', '/_clock', { now: '2091-01-01' })).status, 200);
  assert.equal((await send('POST', '/_clock/advance', { by: 'P1D' })).status, 200);
  assert.deepEqual(await (await send('POST', '/api/today', {})).json(), ['2091-01-02']);

  for (const body of ['by=P1D', '{"by":"P1D"}']) {
    const headers = { 'Content-Type': 'application/x-www-form-urlencoded', 'X-Clock-Token': token };
    await fetch(`${await app.getUrl()}/_clock/advance`, { method: 'POST', headers, body });
  }
  assert.deepEqual(await (await send('POST', '/api/today', {})).json(), ['2091-01-04']);

  const Origin = 'http://127.0.0.1:1';
  const preflight = await fetch(`${await app.getUrl()}/_clock`, {
    method: 'OPTIONS',
    headers: { Origin, 'Access-Control-Request-Method': 'PUT' },
  });
  const fromBrowser = await send('PUT', '/_clock', { now: '2092-01-01' }, { Origin });
  const refused = await send('PUT', '/_clock', {}, { Origin, 'X-Clock-Token': 'no' });
  assert.deepEqual(
    [preflight, fromBrowser, refused].map(
      ({ status, headers }) => `${status} ${headers.get('access-control-allow-origin')}`,
    ),
    ['204 *', '200 *', '403 *'],
  );
  await app.close();
}

// Node gives a promise an async id of its own only while some hook is on.
const idInPromise = () => Promise.resolve().then(executionAsyncId);
assert.equal(await idInPromise(), await idInPromise(), 'a closed app left its hooks on');
