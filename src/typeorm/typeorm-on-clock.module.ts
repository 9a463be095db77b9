import { Global, Module } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { DataSource, InsertQueryBuilder, UpdateQueryBuilder } from 'typeorm';
import { SubjectChangedColumnsComputer } from 'typeorm/persistence/SubjectChangedColumnsComputer.js';
import { SoftDeleteQueryBuilder } from 'typeorm/query-builder/SoftDeleteQueryBuilder.js';
import { Clock } from '../clock/clock.js';
import { ROWS_ON_CLOCK, SourcesOnClock } from './sources-on-clock.js';

/**
 * Fills the create, update and delete date columns of every `DataSource` among the app's providers
 * from `CLOCK`. A value or a default that the app set itself wins, and other data sources are left
 * alone.
 *
 * For Oracle and SQL Server, only the SQL and its parameters are checked, and not a running server.
 */
@Global()
@Module({ providers: [{ provide: ROWS_ON_CLOCK, useValue: true }] })
export class TypeOrmOnClockModule {
  private readonly sources: SourcesOnClock;

  /** @internal */
  constructor(clock: Clock, modules: ModulesContainer) {
    this.sources = new SourcesOnClock(clock, modules, {
      DataSource,
      InsertQueryBuilder,
      UpdateQueryBuilder,
      SoftDeleteQueryBuilder,
      SubjectChangedColumnsComputer,
    });
  }

  /** @internal */
  async onModuleInit(): Promise<void> {
    await this.sources.onModuleInit();
  }

  /** @internal */
  onApplicationShutdown(): void {
    this.sources.onApplicationShutdown();
  }
}
