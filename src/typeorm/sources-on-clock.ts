import type { ModulesContainer } from '@nestjs/core';
import type { DataSource } from 'typeorm';
import { Clock } from '../clock/clock.js';
import { providedValues } from '../nest/provider-graph.js';
import { onCreationFailure } from '../nest/start-up-failure.js';
import { warn } from '../values/warn.js';
import { checkColumns } from './stamps/column-check.js';
import { type ClockOf, checkStamps, stampWrites } from './stamps/typeorm-builders.js';
import { skipUnchangedInstants } from './temporal/typeorm-changed-columns.js';
import type { TypeOrmClasses } from './typeorm-classes.js';
import { checkZones } from './zone-check.js';

/** Provided by `TypeOrmOnClockModule`, so that others can tell that it is there. */
export const ROWS_ON_CLOCK = Symbol('nestjs-clock rows on the clock');

/**
 * Newest first: if the apps of a test suite share a data source, the newest app's clock is used.
 * They are held weakly, so that an app that nobody closed can be collected.
 */
let apps: WeakRef<ClockOf>[] = [];
let undos: (() => void)[] = [];

/** A data source that outlives its unclosed app keeps the clock, so its stamps go on. */
const keptBySource = new WeakMap<DataSource, ClockOf>();

const clockOfAnyApp: ClockOf = (source) =>
  apps.reduce<Clock | undefined>((found, app) => found ?? app.deref()?.(source), undefined);

/** TypeORM is changed only from the first app's start to the last one's end. */
function addApp(classes: TypeOrmClasses, app: ClockOf): void {
  if (undos.length === 0) {
    undos = [stampWrites(classes, clockOfAnyApp), skipUnchangedInstants(classes)];
  }
  apps = [new WeakRef(app), ...appsOtherThan(app)];
}

function removeApp(app: ClockOf): void {
  apps = appsOtherThan(app);
  if (apps.length === 0) for (const undo of undos.splice(0).reverse()) undo();
}

/** Also leaves out those that were collected. */
function appsOtherThan(app: ClockOf): WeakRef<ClockOf>[] {
  return apps.filter((each) => each.deref() !== undefined && each.deref() !== app);
}

/** Asked at each write, since a data source may be made after this module and used at once. */
function clockOfApp(clock: Clock, app: WeakRef<ModulesContainer>): ClockOf {
  const sources = new WeakSet<DataSource>();
  const clockOf: ClockOf = (source) => {
    if (!sources.has(source)) {
      const modules = app.deref();
      if (!modules || !providedValues(modules).includes(source)) return undefined;
      sources.add(source);
    }
    keptBySource.set(source, clockOf);
    return clock;
  };
  return clockOf;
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

  constructor(
    clock: Clock,
    private readonly modules: ModulesContainer,
    private readonly classes: TypeOrmClasses,
  ) {
    this.clockOf = clockOfApp(clock, new WeakRef(modules));
    addApp(classes, this.clockOf);
    onCreationFailure(modules, () => this.onApplicationShutdown());
  }

  async onModuleInit(): Promise<void> {
    for (const source of new Set(providedValues(this.modules))) {
      if (!(source instanceof this.classes.DataSource)) continue;
      // From here on, the data source keeps the clock.
      this.clockOf(source);
      if (!source.isInitialized || source.options.type === 'mongodb') continue;
      try {
        checkColumns(source);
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
