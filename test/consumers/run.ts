// Uses the packed package in stock Nest projects. `npm run test:consumers -- nest-11-jest` runs one.
import { accessSync, cpSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chooseChecks } from '../choose-checks.js';
import { writeSnippets } from '../docs/snippets.js';
import { checkExample } from './example.js';
import { checkGuides } from './guides.js';
import { migrateLegacyApp } from './migration.js';
import { checkOldCsvParse } from './old-peers/csv-parse.js';
import { checkOldEslint } from './old-peers/eslint.js';
import { PGLITE, PROJECTS, type Project } from './projects.js';
import { emptyFolder, install, npx, open, pack, run } from './workspace.js';

/** Specs of our own suite that also run against each version of Nest. */
const PORTABLE_SPECS = [
  'test/schedule/schedule-on-clock.module.spec.ts',
  'test/schedule/travelling-jobs.spec.ts',
  'test/http/pipes.spec.ts',
  'test/values/serialization.spec.ts',
  'test/http/clock-exception.filter.spec.ts',
  'test/global-date/global-date.module.spec.ts',
  'test/global-date/typeorm-columns.spec.ts',
  'test/module/start-up.spec.ts',
  'test/typeorm/typeorm.spec.ts',
  'test/validation/decorators.spec.ts',
  'test/validation/value-decorators.spec.ts',
];

function checkProject(project: Project) {
  const folder = open(project);
  const src = join(folder, 'src');
  cpSync('test/eslint/cases.json', join(folder, 'cases.json'));
  for (const specs of project.specs) {
    cpSync(join(import.meta.dirname, specs), src, { recursive: true });
  }
  for (const spec of PORTABLE_SPECS) cpSync(spec, join(src, basename(spec)));
  if (project.specs.includes('libraries')) {
    // The README's go in as a user would paste them.
    writeSnippets(
      src,
      ({ tag, name }) => tag === 'consumer' || (name.startsWith('README') && !tag),
    );
  }
  if (project.libraries.includes(PGLITE)) writeSnippets(src, ({ tag }) => tag === 'pglite');
  for (const script of [
    'with-peers',
    'time-travel',
    'travelling-cron',
    'unclosed-apps',
    'lint',
    ...project.scripts,
  ]) {
    run(folder, process.execPath, `${script}.mjs`);
  }
  migrateLegacyApp(folder, project);
  npx(folder, 'tsc', '--noEmit');
  npx(folder, ...project.testCommand);
  if (project.libraries.includes('@playwright/test')) checkBrowserSnippet(folder);
}

function checkBrowserSnippet(folder: string) {
  writeSnippets(join(folder, 'browser'), ({ tag }) => tag === 'browser');
  npx(folder, 'playwright', 'test', '--config', 'playwright.config.mjs');
}

/** Nest 10 apps often have these, with cron 3. */
function checkOlderSchedule(version: string) {
  console.log(`\n== @nestjs/schedule ${version}`);
  const folder = emptyFolder(`schedule-${version}`, { 'package.json': '{ "private": true }' });
  const nest = ['common', 'core', 'testing'].map((name) => `@nestjs/${name}@10`);
  install(folder, pack(), ...nest, `@nestjs/schedule@${version}`, '@sinonjs/fake-timers');
  run(folder, process.execPath, 'schedule.mjs');
}

/** Too old for some features, which must say so, but no reason to trouble an app without them. */
function checkOldNestPeers() {
  console.log('\n== old-nest-peers');
  const folder = emptyFolder('old-nest-peers', { 'package.json': '{ "private": true }' });
  const nest = ['common', 'core', 'testing'].map((name) => `@nestjs/${name}@10`);
  const old = ['@nestjs/schedule@3', 'class-transformer@0.3.1', 'class-validator@0.13'];
  install(folder, pack(), ...nest, ...old, 'reflect-metadata@0.1');
  run(folder, process.execPath, 'old-nest-peers.mjs');
}

/** The oldest that the manual names. */
function checkEslint8() {
  console.log('\n== ESLint 8');
  const folder = emptyFolder('eslint-8', { 'package.json': '{ "private": true }' });
  install(folder, pack(), 'eslint@8.40.0');
  cpSync('test/eslint/cases.json', join(folder, 'cases.json'));
  run(folder, process.execPath, 'lint.mjs');
}

/** Git gives the last commit, not the working tree. */
function checkGitInstall() {
  console.log('\n== from-git');
  const files = { 'package.json': '{ "private": true }', '.npmrc': 'allow-git=root\n' };
  const folder = emptyFolder('from-git', files);
  install(folder, `git+${pathToFileURL(process.cwd()).href}`);
  run(folder, process.execPath, 'without-peers.mjs');
  accessSync(join(folder, 'node_modules/nestjs-clock/docs/guides/test-a-service.md'));
}

const CHECKS = new Map<string, () => unknown>([
  ...PROJECTS.map((project) => [project.name, () => checkProject(project)] as const),
  ['guides', checkGuides],
  ['older-schedule', () => ['4.0.0', '4', '5'].forEach(checkOlderSchedule)],
  ['old-nest-peers', checkOldNestPeers],
  ['old-csv-parse', checkOldCsvParse],
  ['old-eslint', checkOldEslint],
  ['example', checkExample],
  ['eslint-8', checkEslint8],
  ['from-git', checkGitInstall],
]);

const isChosen = chooseChecks([...CHECKS.keys()]);
for (const [name, check] of CHECKS) if (isChosen(name)) await check();
