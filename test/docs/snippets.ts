import { mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';

export const PAGES = [
  'README.md',
  ...readdirSync('docs', { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.md'))
    .map((name) => join('docs', name)),
];

export interface Snippet {
  name: string;
  code: string;
  /**
   * The word after `ts` in its fence. `consumer`, `browser`, `pglite` and `server` need libraries or
   * a Redis that only the consumer and server suites have. An `excerpt` repeats part of another.
   */
  tag: string | undefined;
}

/**
 * Each `ts` block of the manual, named by its first line if that is `// a.ts`. A line that ends in
 * `// => text` becomes an assertion.
 */
export function readSnippets(): Snippet[] {
  return PAGES.flatMap((page) =>
    [...readFileSync(page, 'utf8').matchAll(/^```ts(?: (\S+))?\n(.*?)^```/gms)].map(
      ([, tag, code = ''], index) => ({
        tag,
        name: join(basename(page, '.md'), /^\/\/ (\S+\.ts)\n/.exec(code)?.[1] ?? `${index}.ts`),
        code: code.replace(
          /^( *)(.+); \/\/ => (.+)$/gm,
          (_, indent: string, call: string, text: string) =>
            `${indent}expect(String(${call})).toBe(${JSON.stringify(text)});`,
        ),
      }),
    ),
  );
}

function write(folder: string, { name, code }: Snippet) {
  const path = resolve(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, code);
  return path;
}

/** Writes those that this project's own libraries can compile. */
export function extractSnippets() {
  const folder = 'test/docs/extracted';
  rmSync(folder, { recursive: true, force: true });
  return readSnippets()
    .filter(({ tag }) => tag === undefined)
    .map((snippet) => ({ ...snippet, path: write(folder, snippet) }));
}

export function writeSnippets(folder: string, isWanted: (snippet: Snippet) => boolean) {
  for (const snippet of readSnippets().filter(isWanted)) write(folder, snippet);
}
