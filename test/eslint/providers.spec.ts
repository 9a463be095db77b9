import { migrate } from './migrate.js';

const NEST = "import { Inject, Injectable } from '@nestjs/common';\n";
const READ = 'at() { return new Date(); }';
const SERVICE = `${NEST}@Injectable()\nexport class A { ${READ} }`;
const IMPORT = "import { A } from './a';";
const BY_HAND = [expect.stringMatching(/builds this class by hand.*pass it there/)];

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
  { 'ab-test.ts': `${IMPORT} new A();` },
])('leaves a service that is built by %j', (others) => {
  expect(migrate(SERVICE, others)).toEqual({ output: SERVICE, left: BY_HAND });
});

it.each([
  `${SERVICE}\nexport const a = new A();`,
  SERVICE.replace(READ, `static create() { return new this(); } ${READ}`),
])('leaves a service that its own file builds: %s', (code) => {
  expect(migrate(code)).toEqual({ output: code, left: BY_HAND });
});

it('leaves a default export that is built under another name', () => {
  const code = SERVICE.replace('export', 'export default');
  expect(migrate(code, { 'b.ts': "import B from './a'; new B();" }).left).toEqual(BY_HAND);
});

it.each<Record<string, string>>([
  { 'a.spec.ts': `${IMPORT} new A();` },
  { 'a.e2e-spec.ts': `${IMPORT} new A();` },
  { 'test/setup.ts': "import { A } from '../a'; new A();" },
  { '__tests__/b.ts': "import { A } from '../a'; new A();" },
  { 'b.ts': `${IMPORT} // new A()\nlog('a new A');` },
  { 'b.ts': 'class A {} new A();' },
  { 'b.ts': `${IMPORT} new Logger(A.name); app.get(A);` },
  {
    'b.ts': `${IMPORT} class B { constructor(private a: A) {} make() { return new this.model(); } }`,
  },
  { 'b.ts': `${IMPORT} const module = { providers: [A, { useFactory: (Kind) => new Kind() }] };` },
])('fixes a service beside %j', (others) => {
  expect(migrate(SERVICE, others).left).toEqual([]);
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
