// What the page does in a browser is checked by test/consumers/node/control-page.mjs.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import type { Server } from 'node:http';
import { Controller, Get, type INestApplication, Module, Post } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { ClockModule } from 'nestjs-clock';
import { TimeTravelModule, type TimeTravelOptions } from 'nestjs-clock/time-travel';
import request from 'supertest';

const token = 't'.repeat(32);

it('is built from its current source', () => {
  const args = ['--import', 'tsx', 'scripts/build-page.ts', '--check'];
  expect(spawnSync(process.execPath, args, { encoding: 'utf8' })).toMatchObject({ status: 0 });
});

describe.each([
  ['Express', ExpressAdapter],
  ['Fastify', FastifyAdapter],
])('on %s', (_, Adapter) => {
  let app: INestApplication<Server>;
  afterEach(() => app.close());

  async function start(options: TimeTravelOptions) {
    @Module({ imports: [ClockModule.forRoot(), TimeTravelModule.forRoot(options)] })
    class AppModule {}
    app = await NestFactory.create(AppModule, new Adapter(), { logger: false });
    app.setGlobalPrefix('api');
    await app.listen(0, '127.0.0.1');
    return request(app.getHttpServer());
  }

  it('needs no token, holds none, and is only at its own path', async () => {
    const http = await start({ enabled: true, token, path: '/ops/time' });
    for (const path of ['/ops/time/ui', '/ops/time/ui/', '/ops/time/ui?from=mail']) {
      const { text } = await http
        .get(path)
        .expect(200)
        .expect('Content-Type', /^text\/html/);
      expect(text).not.toContain(token);
    }
    await http.head('/ops/time/ui').expect(200);
    await http.get('/ops/time/ui').set('Origin', 'http://localhost').expect(200);
    await http.post('/ops/time/ui').expect(404);
    for (const path of ['/_clock/ui', '/ops/time/uix', '/ops/time/ui/x', '/api/ops/time/ui']) {
      await http.get(path).expect(404);
    }
    await http.get('/ops/time').expect(403);
  });

  it('allows only its own script and style, and no frame', async () => {
    const http = await start({ enabled: true, authorize: () => false });
    const { text, headers } = await http.get('/_clock/ui').expect(200);
    const hashOf = (tag: string) =>
      createHash('sha256')
        .update(new RegExp(`<${tag}>(.*)</${tag}>`, 's').exec(text)![1]!)
        .digest('base64');
    expect(headers['content-security-policy']!.split('; ')).toEqual(
      expect.arrayContaining([
        "default-src 'none'",
        `script-src 'sha256-${hashOf('script')}'`,
        `style-src 'sha256-${hashOf('style')}'`,
        "connect-src 'self'",
        "frame-ancestors 'none'",
      ]),
    );
    expect(headers).toMatchObject({ 'x-frame-options': 'DENY', 'cache-control': 'no-store' });
    expect(text).not.toMatch(/https?:/);
  });

  it.each([
    ['_clock/ui', /^own$/, Get],
    ['_clock/ui', /<html/, Post],
    [':folder/:file', /<html/, Get],
  ])(
    "leaves an app's route %s in charge only for a GET of that very path",
    async (path, answer, Route) => {
      @Controller()
      class OwnPage {
        @Route(path)
        show() {
          return 'own';
        }
      }
      const imports = [ClockModule.forRoot(), TimeTravelModule.forRoot({ enabled: true, token })];
      @Module({ imports, controllers: [OwnPage] })
      class AppModule {}
      app = await NestFactory.create(AppModule, new Adapter(), { logger: false });
      await app.listen(0, '127.0.0.1');
      await request(app.getHttpServer()).get('/_clock/ui').expect(200, answer);
    },
  );

  it('does not exist while travel is disabled', async () => {
    const http = await start({ enabled: false, token });
    await http.get('/_clock/ui').expect(404);
  });
});
