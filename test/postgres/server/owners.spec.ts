// A travelling app's time, and who may have a database.
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { Database, afterThisTest } from './database.js';
import {
  DAYS_AHEAD,
  IN_2101,
  NEW_ORDER,
  ORDERS,
  PRINTED_2101,
  REAL,
  daysAhead,
  follower,
  onClock,
} from './following.js';
import { OwnServer } from './own-server.js';

it('lets any replica make each call, and keeps the time when all have closed', async () => {
  const database = await Database.create(ORDERS);
  const before = await database.dump();
  const replicas = [await follower(database, 'replicas'), await follower(database, 'replicas')];
  await replicas[0].follow(REAL);
  expect(await database.dump()).toBe(before);
  for (let day = 1; day <= 6; day++) {
    await replicas[day % 2].follow(daysAhead(day));
    expect(await database.value(DAYS_AHEAD)).toBe(String(day));
  }
  await replicas[0].follow(REAL);
  await replicas[1].follow(daysAhead(30));
  for (const replica of replicas) await replica.close();
  expect(await database.value(DAYS_AHEAD)).toBe('30');
  await (await follower(database, 'replicas')).follow(REAL);
  expect(await database.dump()).toBe(before);
});

it('never shows a mix of two times, and fails no request on the way out or back', async () => {
  const database = await Database.create(`${ORDERS}; create table notes (at timestamptz);
    create function stamp() returns trigger language plpgsql
      as $$begin new.at := now(); return new; end$$;
    create trigger stamp before insert on notes for each row execute function stamp()`);
  const replica = await follower(database, 'replicas');
  const seen = new Set<string>();
  let isWalking = true;
  async function request(table: string) {
    const client = await database.connect();
    const kind = `case at - now() when '0' then 'real' when '240 hours' then 'running' else at::text end`;
    while (isWalking) {
      const { rows } = await client.query(`insert into ${table} default values returning ${kind}`);
      seen.add(Object.values<string>(rows[0])[0]);
    }
  }
  async function walk() {
    for (let trip = 0; trip < 3; trip++) {
      for (let step = 0; step < 100; step++)
        await replica.follow(step % 2 ? daysAhead(10) : IN_2101);
      await replica.follow(REAL);
    }
  }
  await Promise.all([
    request('orders'),
    request('notes'),
    walk().finally(() => (isWalking = false)),
  ]);
  expect([...seen].sort()).toEqual([PRINTED_2101, 'real', 'running']);
});

it('gives a database to one clock at a time', async () => {
  const database = await Database.create(ORDERS);
  const replica = await follower(database, 'replicas');
  const test = await onClock(database);
  await expect(onClock(database)).rejects.toThrow('a database of its own');
  await expect(follower(database, 'replicas')).rejects.toThrow('a running test');
  await expect(replica.follow(daysAhead(1))).rejects.toThrow('a running test');
  await replica.follow(REAL);
  await (await follower(database)).follow(REAL);
  expect(await database.value(NEW_ORDER)).toBe(PRINTED_2101);

  await test.close();
  await replica.follow(daysAhead(1));
  await replica.close();
  const refused = await follower(database);
  await expect(refused.follow(IN_2101)).rejects.toThrow('a travelling app');
  await refused.follow(REAL);
  await refused.close();
  expect(await database.value(DAYS_AHEAD)).toBe('1');
});

it("keeps a travel's time through a crash of the server, and not a test's", async () => {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  const server = new OwnServer(port);
  afterThisTest(() => server.remove());
  await server.start();
  const [tested, staging] = [
    await Database.create(ORDERS, port),
    await Database.create(ORDERS, port),
  ];
  const test = await onClock(tested);
  const replica = await follower(staging, 'replicas');
  for (const days of [1, 2, 3]) await replica.follow(daysAhead(days));

  await server.crash();
  await expect(replica.follow(daysAhead(4))).rejects.toThrow('ECONNREFUSED');
  await server.start();
  await Promise.all([staging.reconnect(), tested.reconnect()]);
  expect(await staging.value(DAYS_AHEAD)).toBe('3');
  expect(await tested.value(DAYS_AHEAD)).toBe('0');

  await Promise.all([replica.follow(daysAhead(5)), test.follow(daysAhead(6))]);
  expect(await staging.value(DAYS_AHEAD)).toBe('5');
  expect(await tested.value(DAYS_AHEAD)).toBe('6');
});
