import type { ModulesContainer } from '@nestjs/core';
import type { DataSource } from 'typeorm';
import { Clock } from '../clock/clock.js';
import { providedValues } from '../module/provider-graph.js';
import { onCreationFailure } from '../module/start-up-failure.js';
import { warn } from '../values/warn.js';
import { type ClockOf, checkStamps, stampWrites } from './typeorm-builders.js';
import { skipUnchangedInstants } from './typeorm-changed-columns.js';
import type { TypeOrmClasses } from './typeorm-classes.js';
import { checkZones } from './zone-check.js';

/** Provided by `TypeOrmOnClockModule`, so that others can tell that it is there. */
export const ROWS_ON_CLOCK = Symbol('nestjs-clock rows on the clock');

/**
 * Newest first: if the apps of a test suite share a data source, the newest app's clock is used.
 */
let apps: ClockOf[] = [];
let undos: (() => void)[] = [];

const clockOfAnyApp: ClockOf = (source) =>
  apps.reduce<Clock | undefined>((found, app) => found ?? app(source), undefined);

/** TypeORM is changed only from the first app's start to the last one's end. */
function addApp(classes: TypeOrmClasses, app: ClockOf): void {
  if (apps.length === 0)
    undos = [stampWrites(classes, clockOfAnyApp), skipUnchangedInstants(classes)];
  apps = [app, ...apps];
}

function removeApp(app: ClockOf): void {
  apps = apps.filter((each) => each !== app);
  if (apps.length === 0) for (const undo of undos.splice(0).reverse()) undo();
}

/** The check must not read the app's clock, which may be a script that counts its reads. */
function checkStampsOffTheClock(classes: TypeOrmClasses, source: DataSource): void {
  const standIn: ClockOf = () => Clock.fixed(0);
  addApp(classes, standIn);
  try {
    checkStamps(source);
  } finally {
    removeApp(standIn);
  }
}

/** Stamps the rows of every `DataSource` among one app's providers, until that app shuts down. */
export class SourcesOnClock {
  private readonly clockOf: ClockOf;
  private readonly sources = new WeakSet<DataSource>();

  constructor(
    clock: Clock,
    private readonly modules: ModulesContainer,
    private readonly classes: TypeOrmClasses,
  ) {
    // Asked at each write, since a data source may be made after this module and used at once.
    this.clockOf = (source) => {
      if (!this.sources.has(source) && providedValues(modules).includes(source)) {
        this.sources.add(source);
      }
      return this.sources.has(source) ? clock : undefined;
    };
    addApp(classes, this.clockOf);
    onCreationFailure(modules, () => this.onApplicationShutdown());
  }

  async onModuleInit(): Promise<void> {
    for (const source of new Set(providedValues(this.modules))) {
      if (!(source instanceof this.classes.DataSource) || !source.isInitialized) continue;
      if (source.options.type === 'mongodb') continue;
      this.sources.add(source);
      try {
        await checkZones(source);
        checkStampsOffTheClock(this.classes, source);
      } catch (error) {
        warn(
          'CLOCK_TYPEORM_UNCHECKED',
          `TypeOrmOnClockModule could not check a data source (${String(error)}). Check yourself ` +
            "that its rows get the clock's time, and that the driver uses the database's zone.",
        );
      }
    }
  }

  onApplicationShutdown(): void {
    removeApp(this.clockOf);
  }
}
