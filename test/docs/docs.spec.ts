import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import ts from 'typescript';
import { PAGES, extractSnippets } from './snippets.js';

const snippets = extractSnippets();
const runnable = snippets.filter(({ isRunnable }) => isRunnable);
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

it.each(runnable.filter((snippet) => !isSpec(snippet)))('runs $name', async ({ path }) => {
  await expect(import(path)).resolves.toBeDefined();
});

// These declare their own tests.
for (const { path } of runnable.filter(isSpec)) await import(path);

it.each(PAGES)('%s links only to files that exist', (page) => {
  const links = [...readFileSync(page, 'utf8').matchAll(/\]\((?!https?:|#)([^)#]+)/g)];
  expect(links.filter(([, link]) => !existsSync(join(dirname(page), link!)))).toEqual([]);
});
