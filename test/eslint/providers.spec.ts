import { WITHOUT_PARSER, migrate } from './migrate.js';

const NEST = "import { Inject, Injectable } from '@nestjs/common';\n";
const READ = 'at() { return new Date(); }';
const SERVICE = `${NEST}@Injectable()\nexport class A { ${READ} }`;
const IMPORT = "import { A } from './a';";
const BY_HAND = [expect.stringMatching(/builds this class by hand.*pass it there/)];
const ALIASES = JSON.stringify({
  compilerOptions: { paths: { '@lib/*': ['./lib/*'], '@app/*': ['./*'] } },
});
const FROM_VARIABLE = 'const make = (Kind) => new Kind();';

/** The result, which must be the same with ESLint's parser and with TypeScript's. */
function migrateWithEachParser(code: string, others: Record<string, string>) {
  const result = migrate(code, others);
  expect(migrate(code, others, WITHOUT_PARSER)).toEqual(result);
  return result;
}

it.each<Record<string, string>>([
  { 'main.ts': `${IMPORT} app.useGlobalGuards(new A());` },
  { 'b.ts': `${IMPORT} const provider = { provide: A, useFactory: () => new A<string>() };` },
  { 'b.ts': `${IMPORT} export const a = new A;` },
  { 'b.ts': `${IMPORT} const a = new (A as any)();` },
  { 'b.ts': `${IMPORT} const text = \`\${new A().at()}\`;` },
  { 'b.ts': `${IMPORT} get('http://host', new A());` },
  { 'b.ts': "import { A as B } from '@app/a'; new B();" },
  { 'b.ts': "import * as all from './a'; new all.A();" },
  { 'b.ts': "const { A } = await import('./a'); new A();" },
  { 'b.ts': "const { A: B } = require('./a'); new B();" },
  { 'b.ts': "import { B } from './index'; new B();", 'index.ts': "export { A as B } from './a';" },
  { 'scripts/seed.js': "const { A } = require('../dist/a'); new A();" },
  { 'scripts/seed.mjs': "import { A } from '../dist/a.js'; new A();" },
  { 'b.ts': `${IMPORT} Reflect.construct(A, []);` },
  { 'b.ts': `${IMPORT} Object.create(A.prototype);` },
  { 'b.ts': `${IMPORT} plainToInstance(A, {});` },
  { 'b.ts': `${IMPORT} const Chosen = fast ? A : B; new Chosen();` },
  { 'b.ts': `${IMPORT} const kinds = { a: A }; new kinds[kind]();` },
  { 'b.ts': `${IMPORT} [A].map((Kind) => new Kind());` },
  {
    'b.ts': `${IMPORT} make(A);`,
    'make.ts': 'export function make<T>(kind: Type<T>) { return new kind(); }',
  },
  { 'b.ts': `${IMPORT} const quote = /'/; new A(); const other = /'/;` },
  { 'b.ts': `${IMPORT} const url = \`\${host}//\`; new A();` },
  { 'b.ts': `${IMPORT} function run(Kind = A) { return new Kind(); }` },
  { 'b.ts': `${IMPORT} new (fast ? A : B)();` },
  { 'b.ts': `${IMPORT} @UseGuards(new A()) class B {}` },
  { 'b.ts': `${IMPORT} Object.setPrototypeOf(row, A.prototype);` },
  {
    'b.ts': `${IMPORT} kit.make('a', A);`,
    'kit.ts': 'class Kit { make(id, kind: new () => T) { return new kind(); } }',
  },
  {
    'b.ts': "import { A } from './lib'; new A();",
    'lib/index.ts': "export * from '../a'; export * from '.';",
  },
  {
    'b.ts': "import { A as B } from '@app/a'; new B();",
    'lib/a.ts': 'export class A {}',
    'tsconfig.json': ALIASES,
  },
  { 'b.ts': "import { A as B } from '@lib/a'; new B();", 'lib/a.ts': 'export class A {}' },
  { 'ab-test.ts': `${IMPORT} new A();` },
])('leaves a service that is built by %j', (others) => {
  expect(migrateWithEachParser(SERVICE, others)).toEqual({ output: SERVICE, left: BY_HAND });
});

it.each([
  `${SERVICE}\nexport const a = new A();`,
  SERVICE.replace(READ, `static create() { return new this(); } ${READ}`),
])('leaves a service that its own file builds: %s', (code) => {
  expect(migrate(code)).toEqual({ output: code, left: BY_HAND });
});

it('leaves a default export that is built under another name', () => {
  const code = SERVICE.replace('export', 'export default');
  expect(migrateWithEachParser(code, { 'b.ts': "import B from './a'; new B();" }).left).toEqual(
    BY_HAND,
  );
});

it.each<Record<string, string>>([
  { 'a.spec.ts': `${IMPORT} new A();` },
  { 'a.e2e-spec.ts': `${IMPORT} new A();` },
  { 'test/setup.ts': "import { A } from '../a'; new A();" },
  { '__tests__/b.ts': "import { A } from '../a'; new A();" },
  { 'b.ts': `${IMPORT} // new A()\nlog('a new A');` },
  { 'b.ts': 'class A {} new A();' },
  { 'b.ts': `${IMPORT} forwardRef(() => A); log(\`\${who} needs a new invite\`);` },
  { 'b.ts': `${IMPORT} log(\`\${who} has a new A\`, /new A/);` },
  { 'b.tsx': `${IMPORT} const page = <p>a new A</p>;` },
  {
    'b.ts': `${IMPORT} ${FROM_VARIABLE} class B { constructor(@Inject(forwardRef(() => A)) a: A) {} }`,
  },
  {
    'b.ts': `${IMPORT} ${FROM_VARIABLE} function run(a: A, all: Map<string, A>): A { return a as A; }`,
  },
  {
    'b.ts': `${IMPORT} ${FROM_VARIABLE} const module = { providers: [{ provide: B, useValue: 1 }, A] };`,
  },
  {
    'b.ts': "import { A as B } from '@lib/a'; new B();",
    'lib/a.ts': 'export class A {}',
    'tsconfig.json': ALIASES,
  },
  {
    'b.ts': "import { A } from './lib'; new A();",
    'lib/index.ts': "export * from './a';",
    'lib/a.ts': 'export class A {}',
  },
  { 'b.ts': `${IMPORT} // class B extends A {}` },
  { 'broken.ts': 'const = ;' },
  { 'b.ts': `${IMPORT} new Logger(A.name); app.get(A);` },
  {
    'b.ts': `${IMPORT} class B { constructor(private a: A) {} make() { return new this.model(); } }`,
  },
  { 'b.ts': `${IMPORT} const module = { providers: [A, { useFactory: (Kind) => new Kind() }] };` },
])('fixes a service beside %j', (others) => {
  expect(migrateWithEachParser(SERVICE, others).left).toEqual([]);
});

it('fixes a service that builds a namesake from behind a path alias', () => {
  const code = `import { A as Upstream } from '@lib/a';\n${SERVICE}\nnew Upstream();`;
  expect(migrateWithEachParser(code, { 'lib/a.ts': 'export class A {}' }).left).toEqual([]);
});

it('leaves a service that is named in a file which cannot be parsed', () => {
  expect(migrateWithEachParser(SERVICE, { 'b.ts': `${IMPORT} const = ;` })).toEqual({
    output: SERVICE,
    left: [expect.stringMatching(/cannot be parsed/)],
  });
});

it('leaves a service that is passed to a function which cannot be parsed', () => {
  const { left } = migrate(`${SERVICE} make(A);`, { 'b.ts': 'function make(kind {' });
  expect(left).toEqual([expect.stringMatching(/cannot be parsed/)]);
});

it.each([
  ['class B extends Mixin(A)<string> {}', /subclass/],
  ['export default class extends A {}', /subclass/],
  ['class B implements C, A {}', /imitates/],
  ['const a: A = { at };', /imitates/],
])('leaves a service beside %s', (other, reason) => {
  const { left } = migrateWithEachParser(SERVICE, { 'b.ts': `${IMPORT} ${other}` });
  expect(left).toEqual([expect.stringMatching(reason)]);
});

it.each([
  ['./search-index', 'search-index.ts', 'search.ts'],
  ['./search.index.js', 'search.index.ts', 'search.ts'],
  ['./search', 'search.ts', 'search-index.ts'],
  ['./search', 'search.ts', 'search/index.ts'],
  ['./search/index', 'search/index.ts', 'search.ts'],
  ['./search/', 'search/index.ts', 'search.ts'],
])('finds the base class of %s in %s, beside %s', (source, path, neighbour) => {
  const code = `import { B } from '${source}';\n${SERVICE.replace('class A', 'class A extends B')}`;
  const others = { [path]: 'export class B {}', [neighbour]: 'export class C {}' };
  expect(migrateWithEachParser(code, others).left).toEqual([]);
});

it('fixes a service that is built by hand with a clock', () => {
  const code = `import { Clock } from 'nestjs-clock';\n${SERVICE}\nnew A(clock);`;
  const withClock = (parameter: string) =>
    code.replace(READ, `constructor(${parameter}) {} ${READ}`);
  expect(migrate(withClock('private clock: Clock')).left).toEqual([]);
  expect(migrate(withClock('private clock: Clock = Clock.system()')).left).toEqual(BY_HAND);
});

it.each([
  `${NEST}class A { constructor(@Inject('B') private b: B) {} ${READ} }`,
  `${NEST}class A { @Inject('B') b: B; ${READ} }`,
  `import { InjectRepository } from '@nestjs/typeorm'; class A { constructor(@InjectRepository(B) b) {} ${READ} }`,
  `import { CommandHandler } from '@nestjs/cqrs'; @CommandHandler(B) class A { ${READ} }`,
])('fixes a provider with no @Injectable: %s', (code) => {
  expect(migrate(code)).toEqual({
    output: expect.stringContaining('this.clock.toDate()'),
    left: [],
  });
});

it.each([
  'export function at() { return new Date(); }',
  'export const at = function () { return new Date(); };',
  'export const at = () => new Date();',
  `export const dates = { ${READ} };`,
  `import { Inject } from 'typedi'; class A { constructor(@Inject() b: B) {} ${READ} }`,
])('says to pass the time in to %s', (code) => {
  expect(migrate(code).left).toEqual([
    expect.stringMatching(/no class that Nest.*pass the time in/),
  ]);
});

it('keeps the comments that disable other rules', () => {
  const code =
    '/* eslint-disable no-var */\n// eslint-disable-next-line no-console\nconsole.log(1);';
  expect(migrate(code)).toEqual({ output: code, left: [] });
});
