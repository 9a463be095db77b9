import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Linter } from 'eslint';
import plugin from 'nestjs-clock/eslint';
import tseslint from 'typescript-eslint';

const TYPESCRIPT = {
  files: ['**/*.ts'],
  languageOptions: { parser: tseslint.parser },
} as Linter.Config;
const NEST = "import { Injectable } from '@nestjs/common';\n";
const FIXED =
  "import { Injectable, Optional } from '@nestjs/common';\nimport { Clock } from 'nestjs-clock';\n";
const PARAMETER = '@Optional() private readonly clock: Clock = Clock.system()';

function fix(code: string, config = plugin.configs.migrate) {
  const run = (text: string) => new Linter().verifyAndFix(text, [TYPESCRIPT, config], 'a.ts');
  const { output, messages } = run(code);
  expect(messages.filter(({ fatal }) => fatal)).toEqual([]);
  expect(run(output).output).toBe(output);
  return { output, left: messages.map(({ message }) => message) };
}

const service = (members: string, heritage = '') =>
  `@Injectable()\nclass A${heritage} {\n  ${members}\n}`;
const READ = 'at() { return new Date(); }';
const REWRITTEN = 'at() { return this.clock.toDate(); }';

it('fixes nothing without the option', () => {
  const code = NEST + service(READ);
  expect(fix(code, plugin.configs.recommended).output).toBe(code);
});

it.each([
  ['', 'new Date', 'this.clock.toDate()'],
  ['', 'new Date(Date.now() + 1)', 'new Date(this.clock.epochMillis() + 1)'],
  ['', 'Date()', 'this.clock.toDate().toString()'],
  ['', '[1].map(() => globalThis.Date.now())', '[1].map(() => this.clock.epochMillis())'],
  ["import d from 'dayjs';", 'd().add(1)', 'd(this.clock.toDate()).add(1)'],
  ["import d from 'dayjs';", "d.tz(undefined, 'UTC')", "d.tz(this.clock.toDate(), 'UTC')"],
  ["import m from 'moment';", 'm.tz((zone))', 'm.tz(this.clock.toDate(), (zone))'],
  [
    "import m from 'moment';",
    'm.utc().fromNow(true)',
    'm.utc(this.clock.toDate()).from(this.clock.toDate(), true)',
  ],
  [
    "import { DateTime as D } from 'luxon';",
    'D.local({ zone }).toISO()',
    '(D.fromMillis(this.clock.epochMillis(), { zone }) as ReturnType<typeof D.now>).toISO()',
  ],
  [
    '',
    'Temporal.Now.instant()',
    'Temporal.Instant.fromEpochMilliseconds(this.clock.epochMillis())',
  ],
  [
    "import { isBefore, isPast } from 'date-fns'; export { isPast };",
    'isPast((new Date()))',
    'isBefore((this.clock.toDate()), this.clock.toDate())',
  ],
])('rewrites %s %s', (imports, read, rewritten) => {
  const { output, left } = fix(`${NEST}${service(`at() { return ${read}; }`)}\n${imports}`);
  const members = `constructor(${PARAMETER}) {}\n\n  at() { return ${rewritten}; }`;
  expect([output, left]).toEqual([`${FIXED}${service(members)}\n${imports}`, []]);
});

it.each([
  ["import { isToday } from 'date-fns';", "import { isSameDay } from 'date-fns';"],
  [
    "import { format, isToday, } from 'date-fns';",
    "import { format, isSameDay, } from 'date-fns';",
  ],
  ["import isToday from 'date-fns/isToday';", "import { isSameDay } from 'date-fns';"],
])('swaps the import %s', (before, after) => {
  const { output } = fix(`${NEST}${before}\n${service('at(d) { return isToday(d); }')}`);
  expect(output.match(/^.*'date-fns.*$/gm)).toEqual([after]);
  expect(output).toContain('isSameDay(d, this.clock.toDate())');
});

it.each([
  ['constructor() {}', `constructor(${PARAMETER}) {}`],
  ['constructor(a: B, c?: D) {}', `constructor(a: B, c?: D, ${PARAMETER}) {}`],
  ['constructor(@X() a = f(1) /* b */) {}', `constructor(@X() a = f(1), ${PARAMETER} /* b */) {}`],
  [
    'constructor(\n    a: B, // c\n  ) {}',
    `constructor(\n    a: B, // c\n    ${PARAMETER},\n  ) {}`,
  ],
  ['constructor(\n    a: B // c\n  ) {}', `constructor(\n    a: B, // c\n    ${PARAMETER}\n  ) {}`],
  ['a = 1; // b', `a = 1; // b\n\n  constructor(${PARAMETER}) {}`],
  [
    'constructor() { this.a = Date.now(); }',
    `constructor(${PARAMETER}) { this.a = this.clock.epochMillis(); }`,
  ],
])('adds the parameter to %j', (before, after) => {
  expect(fix(NEST + service(`${before}\n  ${READ}`)).output).toBe(
    FIXED + service(`${after}\n  ${REWRITTEN}`),
  );
});

it.each([
  'constructor(private time: Clock) {}',
  'constructor(@Inject(CLOCK) readonly time: Clock) {}',
  'private time: Clock; constructor(given: Clock) { this.time = given; }',
  '@InjectClock() time!: Clock;',
])('uses the clock of %s', (members) => {
  const head = `${NEST}import { CLOCK, type Clock, InjectClock } from 'nestjs-clock';\n`;
  expect(fix(head + service(`${members} ${READ}`)).output).toBe(
    head + service(`${members} at() { return this.time.toDate(); }`),
  );
});

it.each([
  [
    "import type { Clock, Timer } from 'nestjs-clock';",
    "import { Clock, type Timer } from 'nestjs-clock';",
  ],
  ["import { type Clock as C } from 'nestjs-clock';", 'clock: C = C.system()'],
  ["import { CLOCK } from 'nestjs-clock';", "import { CLOCK, Clock } from 'nestjs-clock';"],
  ['import { Clock } from "./own"', 'import { Clock as AppClock } from "nestjs-clock"\n'],
  ["import type { Optional } from 'utility-types';", '@AppOptional() private'],
])('works beside %s', (imports, expected) => {
  expect(fix(`${NEST}${imports}\n${service(READ)}`).output).toContain(expected);
});

it('is not put off by a logger, or by a key that is named like the method', () => {
  const members = `log = new Logger(this.constructor.name); constructor() { this.at(); }`;
  expect(fix(`${NEST}const { at } = other;\n${service(`${members} ${READ}`)}`).left).toEqual([]);
});

it('takes another name if clock is taken', () => {
  const { output } = fix(NEST + service(`constructor(private clock: Other) {} ${READ}`));
  expect(output).toMatch(/readonly appClock: Clock.*this\.appClock\.toDate\(\)/);
});

it.each([
  [
    "import { WorkerHost as B } from '@nestjs/bullmq';",
    '',
    /constructor\(@Optional.*\) \{ super\(\); \}/,
  ],
  [
    "import { Repository as B } from 'typeorm';",
    'constructor(a: C) { super(a); }',
    /a: C, @Optional\(\) @Inject\(Clock\)/,
  ],
  [
    'class B { constructor(a: C) {} }',
    '',
    /\{\n +@Optional\(\) @Inject\(Clock\) private.*system\(\);/,
  ],
])('fixes a subclass of %s', (base, members, expected) => {
  const { output, left } = fix(`${NEST}${base}\n${service(`${members} ${READ}`, ' extends B')}`);
  expect([output, left]).toEqual([expect.stringMatching(expected), []]);
});

it.each<[string, RegExp]>([
  [`class A { ${READ} }`, /no class that Nest injects/],
  [
    `import { Resolver } from 'type-graphql'; @Resolver() class A { ${READ} }`,
    /no class that Nest/,
  ],
  [service(`static ${READ}`), /static member/],
  [service('at() { return function () { return new Date(); }; }'), /this of its own/],
  [service(`at() { return { ${READ} }; }`), /this of its own/],
  [service('at(this: void) { return new Date(); }'), /this of its own/],
  [service('at(page) { return page.evaluate(() => Date.now()); }'), /sent to a browser/],
  [service("at(page) { page.$$eval('a', (all) => all.map(() => new Date())); }"), /a browser/],
  [service('at(driver) { driver.executeScript(function () { Date.now(); }); }'), /a browser/],
  [service('@Since(new Date()) at() {}'), /decorator/],
  [service('at(@Since(new Date()) a) {}'), /decorator/],
  [service('[Date.now()]() {}'), /member's name/],
  [service('since = new Date();'), /before the clock is stored/],
  [service(`since = this.start(); start() { return this.at(); } ${READ}`), /before the clock/],
  [service(`helper = new Helper(this); ${READ}`), /before the clock/],
  [service('constructor(since = new Date()) {}'), /before the clock/],
  [service(`all() { return [1].map(this.at); } ${READ}`), /without this/],
  [service(`all() { const { at } = this; at(); } ${READ}`), /without this/],
  [service(`constructor(...rest: B[]) {} ${READ}`), /no last parameter/],
  [service('at() { return { default: Date.now }; }'), /no exact equal/],
  [service('at() { return Temporal.Now.plainDateISO(); }'), /no exact equal/],
  [
    `import { B } from './b'; ${service(`constructor() { super(); } ${READ}`, ' extends B')}`,
    /base class cannot be seen/,
  ],
  [
    `import { AuthGuard as B } from '@nestjs/passport'; ${service(READ, " extends B('jwt')")}`,
    /constructor cannot be seen/,
  ],
  [`class B { constructor() { this.at(); } } ${service(READ, ' extends B')}`, /before the clock/],
  [
    `class B {} ${service('constructor() { super(new Date()); }', ' extends B')}`,
    /before the clock/,
  ],
  [`${service(READ)} class C extends A {}`, /subclass/],
  [`@Injectable() abstract class A { ${READ} }`, /subclass/],
  [`${service(READ)} class Fake implements A {}`, /imitates/],
  [
    `import { Clock } from 'nestjs-clock'; ${service(`constructor(private clock?: Clock) {} ${READ}`)}`,
    /may be absent/,
  ],
])('leaves %s, and says why', (code, reason) => {
  const { output, left } = fix(NEST + code);
  expect(output).toBe(NEST + code);
  expect(left).toEqual([expect.stringMatching(new RegExp(`${reason.source}.*GlobalDateModule`))]);
});

it('leaves a read on which the rule is switched off', () => {
  const members = `${READ}\n  // eslint-disable-next-line nestjs-clock/no-ambient-time -- real\n  b() { return Date.now(); }`;
  expect(fix(NEST + service(members)).output).toMatch(/this\.clock\.toDate.*return Date\.now\(\)/s);
});

it.each<[string, string, Record<string, string>, RegExp | undefined]>([
  [
    'a subclass',
    '',
    { 'c.ts': "import { A as X } from './a.js'; class C extends X {}" },
    /subclass/,
  ],
  [
    'a subclass by an alias',
    '',
    { 'c.ts': "import { A } from '@app/a'; class C extends A {}" },
    /subclass/,
  ],
  [
    "a namesake's subclass",
    '',
    { 'b.ts': 'class A {}', 'c.ts': "import { A } from './b'; class C extends A {}" },
    undefined,
  ],
  ['a typed stub', '', { 'c.ts': "import { A } from './a'; const a: A = { at };" }, /imitates/],
  ['its base class', ' extends B', { 'b.ts': 'export class B {}' }, undefined],
  [
    'a base class that calls it',
    ' extends B',
    { 'b.ts': 'class B { x = this.at(); }' },
    /before the clock/,
  ],
  [
    'a base class that ends in a library',
    ' extends B',
    { 'b.ts': "import { L } from 'l'; class B extends L {}" },
    /cannot be seen/,
  ],
  ['only a namesake of its base class', ' extends B', { 'c.ts': 'class B {}' }, /cannot be seen/],
])('looks through a package with %s', (_, heritage, others, reason) => {
  const cwd = mkdtempSync(join(tmpdir(), 'nestjs-clock-fix-'));
  const code = `${NEST}import { B } from './b';\n${service(READ, heritage)}`;
  for (const [name, text] of Object.entries({ ...others, 'a.ts': code, 'package.json': '{}' })) {
    writeFileSync(join(cwd, name), text);
  }
  const configs = [TYPESCRIPT, plugin.configs.migrate];
  const { messages } = new Linter({ cwd }).verifyAndFix(code, configs, join(cwd, 'a.ts'));
  rmSync(cwd, { recursive: true });
  expect(messages.map(({ message }) => message)).toEqual(
    reason ? [expect.stringMatching(reason)] : [],
  );
});
