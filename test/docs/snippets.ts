import { mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';

export const PAGES = ['README.md', ...readdirSync('docs').map((name) => join('docs', name))];

export interface Snippet {
  name: string;
  path: string;
  isRunnable: boolean;
}

const FOLDER = resolve('test/docs/extracted');

/**
 * Writes each `ts` block of the manual to a file, named by its first line if that is `// a.ts`.
 * A line that ends in `// => text` becomes an assertion. A block fenced as `ts compile-only`
 * needs a service or a listening port, and is not run.
 */
export function extractSnippets(): Snippet[] {
  rmSync(FOLDER, { recursive: true, force: true });
  return PAGES.flatMap((page) =>
    [...readFileSync(page, 'utf8').matchAll(/^```ts( compile-only)?\n(.*?)^```/gms)].map(
      ([, compileOnly, code = ''], index) => {
        const name = join(
          basename(page, '.md'),
          /^\/\/ (\S+\.ts)\n/.exec(code)?.[1] ?? `${index}.ts`,
        );
        const path = join(FOLDER, name);
        const checked = code.replace(
          /^( *)(.+); \/\/ => (.+)$/gm,
          (_, indent: string, call: string, text: string) =>
            `${indent}expect(String(${call})).toBe(${JSON.stringify(text)});`,
        );
        mkdirSync(dirname(path), { recursive: true });
        writeFileSync(path, checked);
        return { name, path, isRunnable: !compileOnly };
      },
    ),
  );
}
