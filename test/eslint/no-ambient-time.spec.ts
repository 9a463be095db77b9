// The consumer projects run the same cases under ESLint 9, ESLint 10 and oxlint.
import { readFileSync } from 'node:fs';
import { Linter } from 'eslint';
import plugin from 'nestjs-clock/eslint';
import tseslint from 'typescript-eslint';

const cases = JSON.parse(readFileSync('test/eslint/cases.json', 'utf8')) as Record<
  'reported' | 'reportedInTypeScript' | 'reportedWithTimers',
  [code: string, fix: string][]
> & { spared: string[] };

const TIMERS: Linter.Config = {
  rules: { 'nestjs-clock/no-ambient-time': ['error', { timers: true }] },
};
const TYPESCRIPT = { languageOptions: { parser: tseslint.parser } } as Linter.Config;

const lint = (code: string, ...configs: Linter.Config[]) =>
  new Linter().verify(code, [plugin.configs.recommended, ...configs]).map(({ message }) => message);

describe.each([
  ['JavaScript', {}, cases.reported],
  ['TypeScript', TYPESCRIPT, [...cases.reported, ...cases.reportedInTypeScript]],
])('in %s', (_, language, reported) => {
  it.each(reported)('reports %s once, and names %s', (code, fix) => {
    expect(lint(code, language)).toEqual([expect.stringContaining(fix)]);
  });

  it.each(cases.reportedWithTimers)('reports %s only with the option', (code, fix) => {
    expect(lint(code, language)).toEqual([]);
    expect(lint(code, language, TIMERS)).toEqual([expect.stringContaining(fix)]);
  });

  it.each(cases.spared)('spares %s', (code) => {
    expect(lint(code, language, TIMERS)).toEqual([]);
  });
});

it('names the least version to an ESLint whose context has no sourceCode', () => {
  const create = () => plugin.rules['no-ambient-time'].create({ options: [] } as never);
  expect(create).toThrow(/needs ESLint 8\.40 or later/);
});
