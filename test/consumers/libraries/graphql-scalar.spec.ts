// The scalar is the manual's.
import { ApolloDriver } from '@nestjs/apollo';
import { Args, GraphQLModule, Query, Resolver } from '@nestjs/graphql';
import { Test } from '@nestjs/testing';
import { ClockModule, Temporal } from 'nestjs-clock';
import request from 'supertest';
import { PlainDateScalar } from './temporal/plain-date.scalar.js';

@Resolver()
class Days {
  @Query(() => Temporal.PlainDate)
  dayAfter(@Args('day', { type: () => Temporal.PlainDate }) day: Temporal.PlainDate) {
    return day.add({ days: 1 });
  }
}

it('reads and writes dates', async () => {
  const module = await Test.createTestingModule({
    imports: [ClockModule, GraphQLModule.forRoot({ driver: ApolloDriver, autoSchemaFile: true })],
    providers: [PlainDateScalar, Days],
  }).compile();
  const app = module.createNestApplication();
  await app.listen(0, '127.0.0.1');

  const query = '{ dayAfter(day: "2024-02-28") }';
  const { body } = await request(app.getHttpServer()).post('/graphql').send({ query });
  await app.close();

  expect(body).toEqual({ data: { dayAfter: '2024-02-29' } });
});
