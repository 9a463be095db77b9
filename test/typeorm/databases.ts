// The specs beside this file run on sql.js, and on the servers whose ports the server suite gives.
import { randomUUID } from 'node:crypto';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { type Clock, ClockModule } from 'nestjs-clock';
import { TypeOrmOnClockModule } from 'nestjs-clock/typeorm';
import { DataSource, type DataSourceOptions } from 'typeorm';

export interface Database {
  name: 'sqljs' | 'postgres' | 'mariadb';
  options: object;
  /** The type of a column that holds a moment to the millisecond. */
  moment: { type: 'datetime' | 'timestamptz'; precision?: number };
}

const { TYPEORM_POSTGRES_PORT: postgres, TYPEORM_MARIADB_PORT: mariadb } = process.env;
const host = '127.0.0.1';

export const DATABASES: Database[] = [{ name: 'sqljs', options: {}, moment: { type: 'datetime' } }];
if (postgres) {
  // Not the default database, which typeorm.spec.ts drops while these run.
  const options = { host, port: Number(postgres), username: 'postgres', database: 'typeorm' };
  DATABASES.push({ name: 'postgres', options, moment: { type: 'timestamptz' } });
}
if (mariadb) {
  const login = { host, port: Number(mariadb), username: 'root', database: 'test' };
  const options = { ...login, timezone: 'Z', dateStrings: ['DATE'] };
  DATABASES.push({ name: 'mariadb', options, moment: { type: 'datetime', precision: 3 } });
}

const toClose: (() => Promise<unknown>)[] = [];

const emitWarning = process.emitWarning.bind(process);

/** Collects the package's warnings, in place of printing them, until `closeAll`. */
export function collectWarnings() {
  const warnings: string[] = [];
  process.emitWarning = (message, ...rest: unknown[]) => {
    if ((rest[0] as { type?: string } | undefined)?.type === 'ClockWarning')
      warnings.push(String(message));
  };
  return warnings;
}

export async function closeAll() {
  process.emitWarning = emitWarning;
  for (const close of toClose.splice(0).reverse()) await close();
}

/** A data source with empty tables of its own, which no app has. */
export async function connect(database: Database, entities: unknown[], more: object = {}) {
  const entityPrefix = `t${randomUUID().slice(0, 8)}_`;
  const source = new DataSource({
    type: database.name,
    ...database.options,
    entities,
    entityPrefix,
    synchronize: true,
    ...more,
    cache: 'cache' in more && { tableName: `${entityPrefix}cache` },
  } as DataSourceOptions);
  await source.initialize();
  toClose.push(() => source.destroy());
  return source;
}

/** Starts an app that has the data source and `TypeOrmOnClockModule`. */
export async function startApp(source: DataSource, clock: Clock) {
  @Module({
    imports: [ClockModule.forRoot({ clock }), TypeOrmOnClockModule],
    providers: [{ provide: DataSource, useValue: source }],
  })
  class AppModule {}

  const app = await NestFactory.createApplicationContext(AppModule, {
    logger: false,
    abortOnError: false,
  });
  toClose.push(() => app.close());
  return app;
}
