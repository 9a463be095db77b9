import { Global, Module } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { DataSource } from 'typeorm';
import { Clock } from '../clock/clock.js';
import { providedValues } from '../module/provider-graph.js';
import { onCreationFailure } from '../module/start-up-failure.js';
import { warn } from '../values/warn.js';
import { type ClockOf, checkStamps, stampWrites } from './typeorm-builders.js';
import { skipUnchangedInstants } from './typeorm-changed-columns.js';
import { checkZones } from './zone-check.js';

/**
 * Newest first: if the apps of a test suite share a data source, the newest app's clock is used.
 */
let apps: ClockOf[] = [];
let undos: (() => void)[] = [];

const clockOfAnyApp: ClockOf = (source) =>
  apps.reduce<Clock | undefined>((found, app) => found ?? app(source), undefined);

/** TypeORM is changed only from the first app's start to the last one's end. */
function addApp(app: ClockOf): void {
  if (apps.length === 0) undos = [stampWrites(clockOfAnyApp), skipUnchangedInstants()];
  apps = [app, ...apps];
}

function removeApp(app: ClockOf): void {
  apps = apps.filter((each) => each !== app);
  if (apps.length === 0) for (const undo of undos.splice(0).reverse()) undo();
}

/** The check must not read the app's clock, which may be a script that counts its reads. */
function checkStampsOffTheClock(source: DataSource): void {
  const standIn: ClockOf = () => Clock.fixed(0);
  addApp(standIn);
  try {
    checkStamps(source);
  } finally {
    removeApp(standIn);
  }
}

/**
 * Fills the create, update and delete date columns of every `DataSource` among the app's providers
 * from `CLOCK`. A value or a default that the app set itself wins, and other data sources are left
 * alone.
 */
@Global()
@Module({})
export class TypeOrmOnClockModule {
  private readonly clockOf: ClockOf;
  private readonly sources = new WeakSet<DataSource>();

  /** @internal */
  constructor(
    clock: Clock,
    private readonly modules: ModulesContainer,
  ) {
    // Asked at each write, since a data source may be made after this module and used at once.
    this.clockOf = (source) => {
      if (!this.sources.has(source) && providedValues(modules).includes(source)) {
        this.sources.add(source);
      }
      return this.sources.has(source) ? clock : undefined;
    };
    addApp(this.clockOf);
    onCreationFailure(modules, () => this.onApplicationShutdown());
  }

  /** @internal */
  async onModuleInit(): Promise<void> {
    for (const source of new Set(providedValues(this.modules))) {
      if (!(source instanceof DataSource) || !source.isInitialized) continue;
      if (source.options.type === 'mongodb') continue;
      this.sources.add(source);
      try {
        await checkZones(source);
        checkStampsOffTheClock(source);
      } catch (error) {
        warn(
          'CLOCK_TYPEORM_UNCHECKED',
          `TypeOrmOnClockModule could not check a data source (${String(error)}). Check yourself ` +
            "that its rows get the clock's time, and that the driver uses the database's zone.",
        );
      }
    }
  }

  /** @internal */
  onApplicationShutdown(): void {
    removeApp(this.clockOf);
  }
}
