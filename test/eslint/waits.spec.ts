import { migrate } from './migrate.js';

const service = (members: string) => `import { Injectable } from '@nestjs/common';
import { setTimeout as nap } from 'node:timers/promises';
import { addDays, isPast } from 'date-fns';
import dayjs from 'dayjs';
import { DateTime } from 'luxon';
@Injectable()
export class A {
  ${members}
}`;
const method = (body: string, others = '') => `async run(rows, at) { ${body} } ${others}`;
const START = 'const start = Date.now();';
const END = 'const end = Date.now() + 200;';
const RETRY = 'await nap(9); try { return await login(); } catch { return this.run(rows, at); }';

it.each([
  method(`${START} while (busy && Date.now() - start < 200) await realSleep(20);`),
  method(`${END} while (Date.now() < end);`),
  method(`${END} do { await this.api.ping(); } while (Date.now() < end);`),
  method(`${END} for (let i = 0; Date.now() < end; i++) work(i);`),
  method(`${END} for (let i = 0; i < 9; i++) { if (Date.now() > end) break; await nap(9); }`),
  method(`${END} for (;;) { if (Date.now() < end) continue; break; }`),
  method(`${END} outer: for (;;) for (const row of rows) if (Date.now() > end) break outer;`),
  method(`${END} for (const row of rows) { if (Date.now() > end) return; work(row); }`),
  method(`${END} for await (const row of rows) if (Date.now() > end) break;`),
  method(`${START} while (true) { const spent = Date.now() - start; if (spent > 9) throw late; }`),
  method(`${END} let done = false; while (!done) { if (Date.now() > end) done = true; }`),
  method(`${START} let spent = 0; while (spent < 9) spent += Date.now() - start;`),
  method(`${END} let ms = 1; while (Date.now() + ms < end) { await nap(ms); ms *= 2; }`),
  method(`${END} while (!isOver(end)) await sleep(9);`),
  method('while (!isPast(at)) await nap(9);'),
  method('while (new Date().getSeconds() !== 0) await nap(9);'),
  method("const end = dayjs().add(1, 's'); while (dayjs().isBefore(end)) work();"),
  method('const start = DateTime.now(); while (DateTime.now().diff(start).seconds < 1) work();'),
  method('const end = new Date(); end.setSeconds(59); while (new Date() < end) work();'),
  method(`${END} const late = () => Date.now() > end; while (!late()) work();`),
  method('while (this.now() < at) work();', 'now() { return Date.now(); }'),
  method(
    `${END} for (;;) { this.check(end); await nap(9); }`,
    'check(end) { if (Date.now() > end) throw late; }',
  ),
  method(
    'while (Date.now() < at) await nap(9);',
    'stop() { return this.run([], Date.now() + 9); }',
  ),
  method(
    'const { end } = at; while (Date.now() < end) work();',
    'plan() { return { end: Date.now() + 9 }; }',
  ),
  method(
    'while (Date.now() < this.end) await nap(9);',
    'block() { this.end = Date.now() + 9; } isBlocked() { return Date.now() < this.end; }',
  ),
  method(
    'while (this.tokens < 1) { this.refill(); await nap(9); }',
    'refill() { const now = Date.now(); this.tokens += now - this.last; this.last = now; }',
  ),
  method(
    'while (this.locks.get(at) > Date.now()) await nap(9);',
    'lock(key) { this.locks.set(key, Date.now() + 9); }',
  ),
  method(
    `${END} const poll = () => { if (Date.now() > end) reject(); else setTimeout(poll, 9); }; poll();`,
  ),
  method(
    `${END} const timer = setInterval(() => { if (Date.now() > end) clearInterval(timer); }, 9);`,
  ),
  method('if (Date.now() > at) return; await nap(9); return this.run(rows, at);'),
  method(
    'if (Date.now() < at) this.later(at);',
    'later(at) { setTimeout(() => this.run([], at), 9); }',
  ),
  method('await nap(at - Date.now());'),
  method(
    'const ms = Math.max(0, at - Date.now()); await new Promise((done) => setTimeout(done, ms));',
  ),
  method(
    'await this.rest(at - Date.now());',
    'rest(ms) { return new Promise((done) => setTimeout(done, ms)); }',
  ),
  method('await waitUntil(Date.now() + 200);'),
  method(`${END} await waitFor(() => ready || Date.now() > end);`),
  method(`${END} return interval(9).pipe(takeWhile(() => Date.now() < end));`),
  method(`${END} await pRetry(work, { shouldRetry: () => Date.now() < end });`),
  method(
    'while (Date.now() - this.lastSeen < 200) await nap(9);',
    'touch() { this.lastSeen = Date.now(); }',
  ),
  method(`${START} let tries = 0; while (tries++ < 9 || Date.now() - start < 200) work();`),
  method(`${START} let now = Date.now(); while (now - start < 200) now = Date.now();`),
  method(
    `${START} while (true) { if (await ready()) return; else if (Date.now() - start > 9) return; }`,
  ),
  method(
    `${END} return new Promise((done) => { (function poll() { Date.now() > end ? done() : setImmediate(poll); })(); });`,
  ),
  method(
    `${END} const timer = setInterval(() => { if (Date.now() < end) return; clearInterval(timer); }, 9);`,
  ),
  method(`${END} let left; do { left = end - Date.now(); await work(); } while (left > 0);`),
  method('const first = Date.now(); while (Date.now() === first) {}'),
  method('let now = this.now(); while (now <= at) now = this.now();', 'now = () => Date.now();'),
  method(
    'const start = Temporal.Now.instant(); while (Temporal.Now.instant().epochMilliseconds - start.epochMilliseconds < 9) work();',
  ),
  method('await fetch(url, { signal: AbortSignal.timeout(at - Date.now()) });'),
  method(`if (Date.now() > at) throw late; ${RETRY}`),
  method(`if (at - Date.now() <= 0) return null; ${RETRY}`),
  method(`if (!(Date.now() < at)) return null; ${RETRY}`),
  method(`if (Date.now() < at) { ${RETRY} }`),
  method(
    'try { return await ping(); } catch { if (isPast(at)) throw late; await nap(9); return this.run(rows, at); }',
  ),
  method(
    `${END} for (;;) { if (Date.now() > end) return; try { return await ping(); } catch { await nap(9); } }`,
  ),
])('leaves every read of %s', (members) => {
  const { output, left } = migrate(service(members));
  expect(output).toBe(service(members));
  expect(left).not.toEqual([]);
  for (const message of left) expect(message).toMatch(/might never end.*performance\.now/);
  expect(left.join()).not.toContain('GlobalDateModule');
});

it.each([
  method(`${START} await work(); log(Date.now() - start);`),
  method('for (const row of rows) row.at = new Date();'),
  method(
    'for (const row of rows) if (row.end < new Date()) return row;',
    'make() { return { end: new Date() }; }',
  ),
  method('for (const row of rows) { if (isPast(row.end)) continue; await nap(9); }'),
  method('for (let i = 0; i < rows.length; i++) if (isPast(rows[i])) throw late;'),
  method('for (let day = at; day < new Date(); day = addDays(day, 1)) await nap(9);'),
  method('let next = at; while (isPast(next)) next = addDays(next, 30);'),
  method('while (at < Date.now()) at += 1000;'),
  method(
    'const day = new Date(); day.setDate(1); while (day <= new Date()) day.setDate(day.getDate() + 1);',
  ),
  method('const now = new Date(); for (;;) if (rows.next() > now) break;'),
  method('for (;;) { const due = await this.repo.due(new Date()); if (!due.length) break; }'),
  method('while (this.running) { await this.repo.save({ at: new Date() }); await nap(9); }'),
  method('const job = { at: new Date() }; while (job.status !== 1) await nap(9);'),
  method(
    'for (let i = 0; i < 3; i++) { try { return await send(new Date()); } catch { await nap(9); } }',
  ),
  method('setInterval(() => { if (at < Date.now()) rows.clear(); }, 9);'),
  method('setTimeout(() => save(new Date()), 9);'),
  method('await this.clock.sleep(at - Date.now());'),
  method('return retry(() => this.api.send(new Date()));'),
  method('this.addToWaitlist(new Date());'),
  'walk(node) { if (isPast(node.end)) return; node.children.forEach((child) => this.walk(child)); }',
  method(
    'while (rows.length) { const row = rows.pop(); if (row.end < new Date()) continue; save(row); }',
  ),
  method('while (rows.length) { switch (isPast(at)) { case true: break; } rows.pop(); }'),
  method('let day = dayjs(at); while (day.isBefore(dayjs())) day = day.add(1, "day");'),
  method('do { at = await this.api.page({ before: new Date(), at }); } while (at);'),
  method('await nap(9); return new Date();'),
  method('await this.queue.add(rows, { delay: at - Date.now() });'),
  method('let id; do { id = `${Date.now()}-${random()}`; } while (await this.repo.exists(id));'),
  method(
    `if (this.token && Date.now() < this.end) return this.token; this.end = Date.now() + 9; ${RETRY}`,
  ),
  method(`const now = Date.now(); if (this.end - now > 60) return this.token; ${RETRY}`),
  method(`if (!this.token || new Date().getTime() >= this.end) { ${RETRY} }`),
  method(`if (!isPast(this.end)) return this.token; ${RETRY}`),
  method(`if (dayjs().isBefore(this.end)) return this.token; ${RETRY}`),
  method(
    `if (this.isValid()) return this.token; ${RETRY}`,
    'isValid() { return this.end > Date.now() / 1000; }',
  ),
  method(`if (Date.now() > this.end) await this.refresh(); ${RETRY}`),
  method(
    'for (;;) { if (Date.now() < this.end) return this.token; try { return await login(); } catch { await nap(9); } }',
  ),
])('rewrites every read of %s', (members) => {
  const { output, left } = migrate(service(members));
  expect(left).toEqual([]);
  expect(output).toMatch(/lock\.(toDate|epochMillis)\(\)/);
});

it('rewrites a timestamp beside a wait', () => {
  const wait = `${END} while (Date.now() < end) { log(new Date()); await nap(9); }`;
  expect(migrate(service(method(wait))).output).toContain(
    `${END} while (Date.now() < end) { log(this.clock.toDate()); await nap(9); }`,
  );
});

it('leaves a method that a loop in another file polls', () => {
  const loop = "import { A } from './a'; while (this.time.now() < end) {\n await sleep(9); }";
  const code = service('now() { return Date.now(); } stamp() { return new Date(); }');
  expect(migrate(code, { 'b.ts': loop }).left).toEqual([
    expect.stringMatching(/^Date.now.*never end/),
  ]);
});

it.each([
  'export async function acquire(key: string, end: number) { while (Date.now() < end) await sleep(9); }',
  'class Locks { async acquire(key, end: Date) { for (;;) { if (end.getTime() < Date.now()) break; await sleep(9); } } }',
])('leaves a deadline that is passed to %s', (other) => {
  const code = service(method('await acquire(1, Date.now() + 9); save(new Date());'));
  expect(migrate(code, { 'b.ts': other }).left).toEqual([
    expect.stringMatching(/^Date.now.*never end/),
  ]);
});
