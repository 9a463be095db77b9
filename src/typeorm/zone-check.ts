// A column with no zone is written and read in the driver's zone, and stamped by the database in its
// own. Only the server can say whether they agree, so it is asked, about a winter and a summer day.
import type { DataSource, ValueTransformer } from 'typeorm';
import { warn } from '../values/warn.js';
import {
  type Column,
  dialectOf,
  isStamped,
  lacksZone,
  nameOf,
  usesTransformer,
  withTransformer,
} from './columns.js';
import { loadedTransformers } from './temporal/loaded-transformers.js';

const DAYS = ['2025-01-15', '2025-07-15'];

const SERVERS = {
  postgres: {
    epochSeconds: 'extract(epoch FROM $1::timestamp::timestamptz)',
    fix: "Give such columns type: 'timestamptz', or run the app in the database's zone (set TZ).",
  },
  mysql: {
    epochSeconds: 'UNIX_TIMESTAMP(?)',
    fix: "Give the data source the server's zone. For UTC, set timezone: 'Z' and dateStrings: ['DATE'].",
  },
};

/** Warns of date columns that the zones of the host, the driver and the server would shift. */
export async function checkZones(source: DataSource): Promise<void> {
  const dialect = dialectOf(source);
  if (dialect !== 'postgres' && dialect !== 'mysql') return;
  const columns = source.entityMetadatas.flatMap((entity) => entity.columns);

  const stamped = columns.find((column) => isStamped(column, dialect) && lacksZone(column));
  const minutes = stamped ? await minutesApart(source, SERVERS[dialect].epochSeconds) : 0;
  if (stamped && minutes > 0) {
    warn(
      'CLOCK_TYPEORM_ZONE',
      `${nameOf(stamped)} has no time zone, and the driver's zone is up to ${minutes} minutes from ` +
        `the database's. The clock's stamps will be that far from the database's own. ${SERVERS[dialect].fix}`,
    );
  }

  const misread = dialect === 'mysql' && (await findMisread(source, columns));
  if (misread) {
    warn(
      'CLOCK_TYPEORM_ZONE',
      `${nameOf(misread)} will be read as another day or time than is stored, because the data ` +
        "source's timezone is not the host's. Set dateStrings: ['DATE'] on the data source.",
    );
  }
}

async function minutesApart(source: DataSource, epochSeconds: string): Promise<number> {
  let most = 0;
  for (const day of DAYS) {
    const seconds = Number(await select(source, epochSeconds, new Date(day)));
    most = Math.max(most, Math.abs(seconds - Date.parse(day) / 1000) / 60);
  }
  return most;
}

/** TypeORM reads what mysql2 gives in the host's zone, before a transformer sees it. */
async function findMisread(source: DataSource, columns: Column[]): Promise<Column | undefined> {
  const { plainDate, instant } = loadedTransformers;
  if (!plainDate || !instant) return undefined;
  const kinds: [ValueTransformer, string, string[]][] = [
    [plainDate, 'DATE', DAYS],
    [instant, 'DATETIME', DAYS.map((day) => `${day}T00:00:00Z`)],
  ];
  for (const [transformer, type, samples] of kinds) {
    const users = columns.filter(
      (column) => usesTransformer(column, transformer) && /date|time/i.test(String(column.type)),
    );
    for (const sample of users.length > 0 ? samples : []) {
      const written: unknown = transformer.to(transformer.from(sample));
      const raw = await select(source, `CAST(? AS ${type})`, written);
      const read = (column: Column): string =>
        String(source.driver.prepareHydratedValue(raw, withTransformer(column, transformer)));
      const misread = users.find((column) => read(column) !== sample);
      if (misread) return misread;
    }
  }
  return undefined;
}

async function select(source: DataSource, sql: string, parameter: unknown): Promise<unknown> {
  const [row] = await source.query<{ answer: unknown }[]>(`SELECT ${sql} AS answer`, [parameter]);
  return row?.answer;
}
