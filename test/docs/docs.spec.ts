import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import ts from 'typescript';
import { PAGES, extractSnippets, readSnippets } from './snippets.js';

const snippets = extractSnippets();
const isSpec = ({ name }: { name: string }) => name.endsWith('.spec.ts');

it('compiles every snippet', () => {
  const config = ts.getParsedCommandLineOfConfigFile(resolve('test/tsconfig.json'), undefined, {
    ...ts.sys,
    onUnRecoverableConfigFileDiagnostic: () => undefined,
  });
  const program = ts.createProgram(
    snippets.map(({ path }) => path),
    config!.options,
  );
  const problems = snippets.flatMap(({ name, path }) =>
    ts
      .getPreEmitDiagnostics(program, program.getSourceFile(path))
      .map(({ messageText }) => `${name}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`),
  );
  expect(snippets.length).toBeGreaterThan(0);
  expect(problems).toEqual([]);
}, 300_000);

it.each(snippets.filter((snippet) => !isSpec(snippet)))('runs $name', async ({ path }) => {
  await expect(import(path)).resolves.toBeDefined();
});

// These declare their own tests.
for (const { path } of snippets.filter(isSpec)) await import(path);

it('has no snippet that no suite runs', () => {
  const all = readSnippets();
  const lines = (code: string) => code.replaceAll(/^ +/gm, '');
  const tags = [undefined, 'consumer', 'browser', 'pglite', 'server'];
  const run = all.filter(({ tag }) => tags.includes(tag));
  const left = all.filter(
    ({ code }) => !run.some((each) => lines(each.code).includes(lines(code))),
  );
  expect(left.map(({ name }) => name)).toEqual([]);
});

const anchorsOf = (page: string) =>
  Array.from(readFileSync(page, 'utf8').matchAll(/^#+ (.+)/gm), ([, title]) =>
    title!
      .toLowerCase()
      .replaceAll(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

it.each(PAGES)('%s links only to what the package ships', (page) => {
  const { files } = JSON.parse(readFileSync('package.json', 'utf8')) as { files: string[] };
  const links = [...readFileSync(page, 'utf8').matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)/g)];
  const broken = links.filter(([, link, anchor]) => {
    const target = link ? join(dirname(page), link) : page;
    const isShipped = [...files, 'README.md'].includes(target.split('/')[0]!) && existsSync(target);
    return !isShipped || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

it('troubleshoots every warning, in its own words', () => {
  const page = readFileSync('docs/troubleshooting.md', 'utf8');
  const source = readdirSync('src', { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => readFileSync(join('src', name), 'utf8'))
    .join()
    .replaceAll(/['"`] \+\s+['"`]/g, '');
  const codes = Array.from(source.matchAll(/\bwarn(?:Once)?\(\s*'(\w+)'/g), ([, code]) => code!);
  const quotes = Array.from(page.matchAll(/"([^"]+)"/g), ([, text]) => text!);
  expect(codes.length).toBeGreaterThan(15);
  expect(codes.filter((code) => !page.includes(`\`${code}\``))).toEqual([]);
  expect(quotes.filter((text) => !source.includes(text))).toEqual([]);
});
