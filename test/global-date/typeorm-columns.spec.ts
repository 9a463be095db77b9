// The consumer projects run this file too. Its cases run in order, since the change is for good.
import { Test } from '@nestjs/testing';
import { Clock, ClockModule } from 'nestjs-clock';
import { GlobalDateModule } from 'nestjs-clock/global-date';
import { Column, DataSource, Entity, PrimaryColumn } from 'typeorm';
import { ColumnMetadata } from 'typeorm/metadata/ColumnMetadata.js';

@Entity()
class Visit {
  @PrimaryColumn()
  id!: number;

  @Column()
  at!: Date;
}

const connect = () => new DataSource({ type: 'sqljs', entities: [Visit] }).initialize();
const start = (enabled: boolean) =>
  Test.createTestingModule({
    imports: [
      ClockModule.forRoot({ clock: Clock.fixed('1990-01-01') }),
      GlobalDateModule.forRoot({ enabled }),
    ],
  }).compile();

it('leaves TypeORM alone while it is disabled', async () => {
  const app = await start(false);
  expect('type' in ColumnMetadata.prototype).toBe(false);
  await app.close();
});

it('keeps Date columns working, whenever their data source was built', async () => {
  const [synchronized, empty] = [await connect(), await connect()];
  await synchronized.synchronize();
  const app = await start(true);
  const later = await connect();
  await empty.synchronize();
  await later.synchronize();
  const sources = [synchronized, empty, later];
  const stored = async ({ manager }: DataSource) =>
    (await manager.findOneByOrFail(Visit, { id: 1 })).at.toISOString();

  for (const source of sources) {
    await source.manager.save(Visit, { id: 1, at: new Date() });
    expect(await stored(source)).toBe('1990-01-01T00:00:00.000Z');
  }
  await app.close();
  for (const source of sources) {
    expect(await stored(source)).toBe('1990-01-01T00:00:00.000Z');
    await source.destroy();
  }
});
