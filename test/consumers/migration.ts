// An app that has never heard of the clock is fixed by the project's own linter.
import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  CHECK_COMMAND,
  CONFIG_FILE,
  FIX_COMMAND,
  MIGRATE_CONFIG,
  SUPPRESS_COMMAND,
  UNRELATED_FILE,
  shell,
} from './adoption-guide.js';
import type { Project } from './projects.js';
import { npx } from './workspace.js';

const FIXTURE = join(import.meta.dirname, 'fixtures/legacy-app');
const LEGACY = 'src/legacy';
const OXLINT = 'npx oxlint -c migrate.json --format unix';
const SUPPRESSIONS = 'clock-suppressions.json';
const REASONS_LEFT = [
  'a loop or wait depends on it, and might never end on a test clock',
  'a loop or wait depends on it, and might never end on a test clock',
  'code outside the tests builds this class by hand, where Nest cannot inject the clock',
  'it is in a static member',
  'it is in no class that Nest injects',
  'it may run before the clock is stored',
  'its method is passed on without this',
];

/** The rest of the project's `src` is not part of the app that is migrated. */
const inLegacy = (command: string) => command.replace(/ src$/, ` ${LEGACY}`);

/** Leaves the fixed app and its specs in `src`, for the project's type check and tests. */
export function migrateLegacyApp(folder: string, project: Project) {
  const { testCommand, optionalPeers, compilerOptions } = project;
  const copy = (file: string) => {
    const dayjsImport = compilerOptions.esModuleInterop ? 'import dayjs' : 'import * as dayjs';
    const text = readFileSync(join(FIXTURE, file), 'utf8').replace('import dayjs', dayjsImport);
    const adapted =
      testCommand[0] === 'jest' ? text.replaceAll(".js'", "'") : text.replaceAll('jest.', 'vi.');
    writeFileSync(join(folder, LEGACY, file), adapted);
  };
  mkdirSync(join(folder, LEGACY));
  readdirSync(FIXTURE)
    .filter((file) => file !== 'migrated.spec.ts')
    .forEach(copy);
  npx(folder, ...testCommand, LEGACY);

  const isOxlint = optionalPeers.includes('oxlint');
  const unrelated = ['print.ts', 'print.spec.ts'].map((file) => join(folder, LEGACY, file));
  for (const path of unrelated) writeFileSync(path, UNRELATED_FILE);
  writeFileSync(join(folder, CONFIG_FILE), MIGRATE_CONFIG);
  writeOxlintConfig(folder, ['error', { fix: true }]);
  rmSync(join(folder, SUPPRESSIONS), { force: true });
  const fix = () => {
    const { output } = shell(folder, inLegacy(isOxlint ? `${OXLINT} --fix src` : FIX_COMMAND));
    const files = readdirSync(join(folder, LEGACY));
    return { output, texts: files.map((file) => readFileSync(join(folder, LEGACY, file), 'utf8')) };
  };
  const [first, second] = [fix(), fix()];
  assert.deepEqual(second.texts, first.texts);
  assert.deepEqual(second.output.match(/(?<=since )[^.]+/g)?.sort(), REASONS_LEFT, second.output);
  for (const path of unrelated) assert.equal(readFileSync(path, 'utf8'), UNRELATED_FILE);

  if (isOxlint) checkWarningLimit(folder);
  else checkSuppressions(folder);
  for (const path of unrelated) rmSync(path);
  copy('migrated.spec.ts');
}

function writeOxlintConfig(folder: string, setting: unknown) {
  const rules = { 'nestjs-clock/no-ambient-time': setting };
  const config = { jsPlugins: ['nestjs-clock/eslint'], rules, ignorePatterns: ['**/*.spec.ts'] };
  writeFileSync(join(folder, 'migrate.json'), JSON.stringify(config));
}

function assertFailsOnlyOnNewRead(folder: string, lint: string) {
  const { status, output } = shell(folder, lint);
  assert.equal(status, 0, output);
  const path = join(folder, LEGACY, 'jobs.ts');
  const text = readFileSync(path, 'utf8');
  writeFileSync(path, `${text}export const now = Date.now();\n`);
  assert.equal(shell(folder, lint).status, 1);
  writeFileSync(path, text);
}

function checkSuppressions(folder: string) {
  writeFileSync(join(folder, CONFIG_FILE), MIGRATE_CONFIG.replace('migrate', 'recommended'));
  assert.equal(shell(folder, inLegacy(SUPPRESS_COMMAND)).status, 0);
  assertFailsOnlyOnNewRead(folder, inLegacy(CHECK_COMMAND));
  // The app's own lint knows nothing of the rule.
  writeFileSync(
    join(folder, 'own.config.mjs'),
    MIGRATE_CONFIG.replace('...clock.configs.migrate, ', ''),
  );
  const own = shell(folder, `npx eslint -c own.config.mjs --no-inline-config ${LEGACY}`);
  assert.equal(own.status, 0, own.output);
  rmSync(join(folder, SUPPRESSIONS));
}

function checkWarningLimit(folder: string) {
  writeOxlintConfig(folder, 'warn');
  assertFailsOnlyOnNewRead(folder, `${OXLINT} --max-warnings ${REASONS_LEFT.length} ${LEGACY}`);
}
