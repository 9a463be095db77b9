// Runs the config and the commands of docs/guides/adopting.md as they are printed there.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const GUIDE = readFileSync(join(import.meta.dirname, '../../docs/guides/adopting.md'), 'utf8');
const blocks = (language: string) =>
  Array.from(
    GUIDE.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)\n\`\`\``, 'gms')),
    ([, code]) => code!,
  );

export const CONFIG_FILE = 'clock.config.mjs';
export const [MIGRATE_CONFIG] = blocks('js') as [string];
type Commands = [install: string, fix: string, suppress: string, check: string];
export const [, FIX_COMMAND, SUPPRESS_COMMAND, CHECK_COMMAND] = blocks('sh') as Commands;

/** A file with no read, whose comments name rules that the guide's config does not have. */
export const UNRELATED_FILE = `/* eslint-disable @typescript-eslint/no-explicit-any */
// eslint-disable-next-line no-console
export const print = (value: any) => console.log(value);
`;

export function shell(cwd: string, command: string) {
  const { status, stdout, stderr } = spawnSync(command.replace('npx ', 'npx --no -- '), {
    cwd,
    shell: true,
    encoding: 'utf8',
    timeout: 5 * 60_000,
  });
  return { status, output: stdout + stderr };
}
