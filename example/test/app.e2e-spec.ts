import type { Server } from 'node:http';
import type { INestApplication } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { CLOCK, Clock } from 'nestjs-clock';
import { StrictClock } from 'nestjs-clock/testing';
import request from 'supertest';
import { serveApiDocs } from '../src/api-docs.js';
import { AppModule } from '../src/app.module.js';

let app: INestApplication<Server>;

async function startAt(clock: Clock) {
  const module = await Test.createTestingModule({ imports: [AppModule] })
    .overrideProvider(CLOCK)
    .useValue(clock)
    .compile();
  app = module.createNestApplication();
  serveApiDocs(app);
  await app.listen(0, '127.0.0.1');
  return request(app.getHttpServer());
}

afterEach(() => app.close());

it('tells the local date, which is not the UTC one', async () => {
  const http = await startAt(Clock.fixed('2026-08-01T01:06Z', 'America/Montevideo'));
  const { body } = await http.get('/time').expect(200);
  expect(body).toEqual({
    instant: '2026-08-01T01:06:00Z',
    date: '2026-07-31',
    zone: 'America/Montevideo',
    text: expect.stringMatching(/^Friday, July 31, 2026 at 10:06:00\sPM/),
  });
});

it.each([
  ['2020-03-31T23:59', 'VALID', 31],
  ['2020-04-30T23:59', 'EXPIRES_SOON', 1],
  ['2020-05-01T00:00', 'EXPIRED', 0],
])('at %s a 04/20 card is %s', async (now, status, daysLeft) => {
  const http = await startAt(Clock.fixed(now, 'Europe/Berlin'));
  await http
    .post('/cards/check')
    .send({ expirationDate: '04/20' })
    .expect(200, { status, lastValidDate: '2020-04-30', daysLeft });
});

it('counts a year on the birthday itself', async () => {
  const http = await startAt(Clock.fixed('2021-03-21', 'Europe/Berlin'));
  await http.get('/age?dateOfBirth=1974-03-21').expect(200, { age: 47 });
  await http.get('/age?dateOfBirth=1974-03-22').expect(200, { age: 46 });
});

it.each([
  ['2024-08-15T10:14', true],
  ['2024-08-15T10:15', false],
])('a post made at %s is past at 10:15: %s', async (createdAt, isPast) => {
  const http = await startAt(Clock.fixed('2024-08-15T08:15Z', 'Europe/Berlin'));
  await http.post('/posts/check').send({ createdAt }).expect(200, { isPast });
});

it.each([
  ['2024-08-15T14:59:59.999Z', false, '2024-08-15'],
  ['2024-08-15T15:00:00Z', true, '2024-08-16'],
])('decides and stamps an alert at %s from one reading', async (updatedAt, afterCutOff, sendOn) => {
  const clock = new StrictClock([updatedAt], 'Europe/Berlin');
  const http = await startAt(clock);
  await http.post('/alerts').expect(201, { sendOn, afterCutOff, updatedAt });
  clock.verify();
});

it('settles T+2 around Easter, from the cut-off', async () => {
  const http = await startAt(Clock.fixed('2024-03-27T16:59', 'Europe/Berlin'));
  await http
    .get('/settlement-date')
    .expect(200, { tradeDate: '2024-03-27', settlementDate: '2024-04-02' });
  await http
    .get('/settlement-date?tradedAt=2024-03-27T17:00')
    .expect(200, { tradeDate: '2024-03-28', settlementDate: '2024-04-03' });
  await http.get('/settlement-date?tradedAt=2200-01-01T12:00').expect(400, /2002 to 2199/);
});

it('gives a support deadline eight open hours on, over Easter', async () => {
  const http = await startAt(Clock.fixed('2024-03-28T15:00', 'Europe/Berlin'));
  await http.get('/deadline').expect(200, { isOpen: true, answerBy: '2024-04-02T13:00:00Z' });
  await http
    .get('/deadline?receivedAt=2024-03-30T10:00')
    .expect(200, { isOpen: false, answerBy: '2024-04-02T15:00:00Z' });
});

it('signs up an adult from local midnight on the birthday', async () => {
  const http = await startAt(Clock.fixed('2024-03-21T00:00', 'Europe/Berlin'));
  const form = { dateOfBirth: '2006-03-21', expirationDate: '03/24' };
  await http.post('/sign-up').send(form).expect(201, { startsOn: '2024-03-21' });
  await http
    .post('/sign-up')
    .send({ ...form, startsOn: '2024/4/1', consentedAt: '2024-03-20 23:00' })
    .expect(201, { startsOn: '2024-04-01', consentedAt: '2024-03-20T22:00:00Z' });
  await http
    .post('/sign-up')
    .send({ dateOfBirth: '2006-03-22', expirationDate: '02/24', startsOn: '2024-03-21' })
    .expect(400, /18 years ago.*card expiry.*in the future/);
});

it('answers bad input with 400 and the cause', async () => {
  const http = await startAt(Clock.fixed('2021-03-21', 'Europe/Berlin'));
  await http.get('/age').expect(400, /dateOfBirth.*required/);
  await http.get('/age?dateOfBirth=03/04/1974').expect(400, /ambiguous/);
  await http.get('/age?dateOfBirth=2021-03-22').expect(400, /in the future/);
  await http.post('/cards/check').expect(400, /MM\/YY/);
  await http
    .post('/cards/check')
    .send({ expirationDate: '13/27' })
    .expect(400, /MM\/YY/);
  await http
    .post('/posts/check')
    .send({ createdAt: 'soon' })
    .expect(400, /not in a known form/);
});

it("serves Swagger's page, with the piped parameters", async () => {
  const http = await startAt(Clock.fixed('2021-03-21', 'UTC'));
  await http.get('/docs').expect(200, /swagger-ui/);
  const { body } = await http.get('/docs-json');
  expect(body.paths['/age'].get.parameters).toEqual([
    {
      name: 'dateOfBirth',
      in: 'query',
      required: true,
      schema: { type: 'string', format: 'date' },
    },
  ]);
});
