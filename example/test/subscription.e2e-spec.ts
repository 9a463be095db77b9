import type { Server } from 'node:http';
import type { INestApplication } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { CLOCK, Temporal } from 'nestjs-clock';
import { TestClock } from 'nestjs-clock/testing';
import request from 'supertest';
import { EntityManager } from 'typeorm';
import { serveApiDocs } from '../src/api-docs.js';
import { AppModule } from '../src/app.module.js';
import { DemoService } from '../src/demo/demo.service.js';
import { Customer } from '../src/subscriptions/customer.entity.js';

let app: INestApplication<Server>;
afterEach(() => app.close());

async function signUpAt(now: string) {
  const clock = new TestClock(now, 'Europe/Berlin');
  const module = await Test.createTestingModule({ imports: [AppModule] })
    .overrideProvider(CLOCK)
    .useValue(clock)
    .compile();
  app = module.createNestApplication();
  serveApiDocs(app);
  await app.listen(0, '127.0.0.1');
  await app.get(DemoService).startOver();
  return clock;
}

const http = () => request(app.getHttpServer());

async function signIn() {
  const { body } = await http().post('/session').send({ user: 'Demo customer' }).expect(201);
  return { Authorization: `Bearer ${String(body.token)}` };
}

async function subscription() {
  const session = await signIn();
  const { body } = await http().get('/subscription').set(session).expect(200);
  return body as { history: { at: string; text: string }[] };
}

async function history() {
  return (await subscription()).history.map(({ at, text }) => {
    const date = Temporal.Instant.from(at).toZonedDateTimeISO('Europe/Berlin').toPlainDate();
    return `${date.toString()} ${text}`;
  });
}

it("plays the customer's year", async () => {
  const clock = await signUpAt('2028-01-17T12:00');

  await clock.advanceTo('2028-04-02T12:00');
  expect(await subscription()).toMatchObject({ status: 'past due', nextChargeOn: '2028-04-04' });

  await clock.advanceTo('2028-04-20T12:00');
  expect(await subscription()).toMatchObject({
    status: 'suspended',
    nextChargeOn: null,
    canBeCharged: false,
  });
  const session = await signIn();
  await http().post('/cards').set(session).send({ expirationDate: '12/31' }).expect(201);
  expect(await subscription()).toMatchObject({ status: 'suspended', canBeCharged: true });

  await clock.advanceTo('2029-01-17T12:00');
  expect(await subscription()).toMatchObject({ status: 'active', nextChargeOn: '2029-01-31' });
  expect(await history()).toEqual([
    '2028-01-17 Card 02/28 added.',
    '2028-01-17 Trial started. Free until 2028-01-31.',
    '2028-01-31 Trial ended. Paid until 2028-02-29.',
    '2028-02-01 Card 02/28 expires soon. Reminder sent.',
    '2028-02-29 Paid until 2028-03-31.',
    '2028-03-01 Card 02/28 expired.',
    '2028-03-31 Payment failed. Retry on 2028-04-01.',
    '2028-04-01 Payment failed. Retry on 2028-04-04.',
    '2028-04-04 Payment failed. Retry on 2028-04-09.',
    '2028-04-09 Payment failed. Suspended until there is a new card.',
    '2028-04-20 Card 12/31 added.',
    '2028-04-21 Paid until 2028-04-30.',
    '2028-04-30 Paid until 2028-05-31.',
    '2028-05-31 Paid until 2028-06-30.',
    '2028-06-30 Paid until 2028-07-31.',
    '2028-07-31 Paid until 2028-08-31.',
    '2028-08-31 Paid until 2028-09-30.',
    '2028-09-30 Paid until 2028-10-31.',
    '2028-10-31 Paid until 2028-11-30.',
    '2028-11-30 Paid until 2028-12-31.',
    '2028-12-31 Paid until 2029-01-31.',
  ]);
});

it('charges a card in Honolulu on its last day there, when it is March in Berlin', async () => {
  const clock = await signUpAt('2028-01-17T12:00');
  await app.get(EntityManager).update(Customer, 'Demo customer', { zone: 'Pacific/Honolulu' });

  await clock.advanceTo('2028-03-01T05:00');

  expect((await history()).at(-1)).toBe('2028-03-01 Paid until 2028-03-31.');
});

it.each([
  ['2027-01-31T12:00', '2027-03-31', '04/27'],
  ['2027-12-30T23:59', '2027-12-31', '01/28'],
])('a demo that starts at %s is free until %s, with a %s card', async (now, trialEnd, expiry) => {
  await signUpAt(now);
  expect((await subscription()).history).toMatchObject([
    { text: `Card ${expiry} added.` },
    { text: `Trial started. Free until ${trialEnd}.` },
  ]);
});

it('describes every body in Swagger', async () => {
  await signUpAt('2028-01-17T12:00');
  const { body } = await http().get('/docs-json');
  const fieldsOf = (path: string) => {
    const { $ref } = body.paths[path].post.requestBody.content['application/json'].schema;
    return body.components.schemas[String($ref).split('/').at(-1)!].required as string[];
  };
  expect(fieldsOf('/cards')).toEqual(['expirationDate']);
  expect(fieldsOf('/cards/check')).toEqual(['expirationDate']);
  expect(fieldsOf('/posts/check')).toEqual(['createdAt']);
  expect(fieldsOf('/session')).toEqual(['user']);
  expect(fieldsOf('/sign-up')).toEqual(['dateOfBirth', 'expirationDate']);
});
