import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { Linter } from 'eslint';
import plugin from 'nestjs-clock/eslint';
import tseslint from 'typescript-eslint';

const TYPESCRIPT = {
  files: ['**/*.ts'],
  languageOptions: { parser: tseslint.parser },
} as Linter.Config;

/** Like oxlint's, this parser serves the linter, and throws when a rule calls it. */
export const WITHOUT_PARSER = {
  files: ['**/*.ts'],
  languageOptions: {
    parser: {
      parseForESLint(text: string, options: { filePath: string }) {
        if (basename(options.filePath) !== 'a.ts') throw new Error('not implemented');
        const parser: { parseForESLint(text: string, options: object): unknown } = tseslint.parser;
        return parser.parseForESLint(text, options);
      },
    },
  },
} as Linter.Config;

/** Fixes `code` as `a.ts`, in a package that also holds `others`. */
export function migrate(code: string, others: Record<string, string> = {}, config = TYPESCRIPT) {
  const cwd = mkdtempSync(join(tmpdir(), 'nestjs-clock-fix-'));
  try {
    for (const [name, text] of Object.entries({ ...others, 'a.ts': code, 'package.json': '{}' })) {
      mkdirSync(dirname(join(cwd, name)), { recursive: true });
      writeFileSync(join(cwd, name), text);
    }
    const configs = [config, plugin.configs.migrate];
    const { output, messages } = new Linter({ cwd }).verifyAndFix(code, configs, join(cwd, 'a.ts'));
    return { output, left: messages.map(({ message }) => message) };
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
