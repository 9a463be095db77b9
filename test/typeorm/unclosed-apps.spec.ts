import { setTimeout as delay } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { Global, Module } from '@nestjs/common';
import { ModulesContainer, NestFactory } from '@nestjs/core';
import { Clock } from 'nestjs-clock';
import { TypeOrmOnClockModule } from 'nestjs-clock/typeorm';
import * as orm from 'typeorm';
import { DATABASES, closeAll, connect } from './databases.js';

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc') as () => void;

const NOW = new Date('2400-01-01T00:00:00Z');

async function abandonApp(source: orm.DataSource) {
  @Global()
  @Module({
    imports: [TypeOrmOnClockModule],
    providers: [
      { provide: Clock, useFactory: () => Clock.fixed(NOW) },
      { provide: orm.DataSource, useValue: source },
    ],
    exports: [Clock],
  })
  class AppModule {}

  const app = await NestFactory.createApplicationContext(AppModule, {
    logger: false,
    abortOnError: false,
  });
  return new WeakRef(app.get(ModulesContainer));
}

afterEach(closeAll);

it('collects apps that nobody closed, and goes on stamping their data source', async () => {
  const schema = new orm.EntitySchema<orm.ObjectLiteral>({
    name: 'note',
    columns: { id: { type: 'int', primary: true }, at: { type: 'datetime', createDate: true } },
  });
  const source = await connect(DATABASES[0]!, [schema]);
  const apps: WeakRef<object>[] = [];
  for (let count = 0; count < 5; count++) apps.push(await abandonApp(source));
  // Nest itself keeps the latest app, so that one gets another data source.
  await abandonApp(await connect(DATABASES[0]!, []));

  const kept = () => apps.filter((app) => app.deref()).length;
  for (let round = 0; round < 10 && kept() > 0; round++) {
    await delay(10);
    collectGarbage();
  }
  expect(kept()).toBe(0);
  const notes = source.getRepository(schema);
  await notes.insert({ id: 1 });
  expect(await notes.find()).toEqual([{ id: 1, at: NOW }]);
});
