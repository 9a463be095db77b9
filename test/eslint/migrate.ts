import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Linter } from 'eslint';
import plugin from 'nestjs-clock/eslint';
import tseslint from 'typescript-eslint';

const TYPESCRIPT = {
  files: ['**/*.ts'],
  languageOptions: { parser: tseslint.parser },
} as Linter.Config;

/** Fixes `code` as `a.ts`, in a package that also holds `others`. */
export function migrate(code: string, others: Record<string, string> = {}) {
  const cwd = mkdtempSync(join(tmpdir(), 'nestjs-clock-fix-'));
  try {
    for (const [name, text] of Object.entries({ ...others, 'a.ts': code, 'package.json': '{}' })) {
      mkdirSync(dirname(join(cwd, name)), { recursive: true });
      writeFileSync(join(cwd, name), text);
    }
    const configs = [TYPESCRIPT, plugin.configs.migrate];
    const { output, messages } = new Linter({ cwd }).verifyAndFix(code, configs, join(cwd, 'a.ts'));
    return { output, left: messages.map(({ message }) => message) };
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
