import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  CONFIG_FILE,
  FIX_COMMAND,
  MIGRATE_CONFIG,
  UNRELATED_FILE,
  shell,
} from '../adoption-guide.js';
import { emptyFolder, install, pack } from '../workspace.js';

const MANIFEST = { 'package.json': '{ "private": true }' };

/** ESLint 7 is told the least version, and an app on ESLint 8 with an `.eslintrc` can migrate. */
export function checkOldEslint() {
  checkEslint7();
  checkEslintrcApp();
}

function checkEslint7() {
  console.log('\n== ESLint 7');
  const folder = emptyFolder('eslint-7', { ...MANIFEST, 'read.js': 'Date.now();' });
  install(folder, pack(), 'eslint@7');
  // It has no flat config, so this is how it loads a rule from a package of any name.
  mkdirSync(join(folder, 'rules'));
  writeFileSync(
    join(folder, 'rules/no-ambient-time.js'),
    "module.exports = require('nestjs-clock/eslint').rules['no-ambient-time'];",
  );
  const { status, output } = shell(
    folder,
    'npx eslint --no-eslintrc --rulesdir rules --rule no-ambient-time:2 read.js',
  );
  assert.equal(status, 2, output);
  assert.match(output, /nestjs-clock\/eslint needs ESLint 8\.40 or later/);
}

function checkEslintrcApp() {
  console.log('\n== ESLint 8 with an .eslintrc');
  const folder = emptyFolder('eslintrc', {
    ...MANIFEST,
    '.eslintrc.json': '{ "root": true, "rules": { "no-console": "error" } }',
    [CONFIG_FILE]: MIGRATE_CONFIG,
  });
  install(folder, pack(), 'eslint@8', '@typescript-eslint/parser@6', 'typescript@5.1');
  const source = (file: string) => join(folder, 'src', file);
  mkdirSync(source(''));
  writeFileSync(source('print.ts'), UNRELATED_FILE);
  writeFileSync(
    source('orders.ts'),
    `import { Injectable } from '@nestjs/common';
     export const newId = () => Date.now();
     @Injectable()
     export class Orders { stamp() { return new Date(); } }`,
  );

  assert.match(shell(folder, FIX_COMMAND).output, /pass the time in.*\b1 problem/s);
  assert.match(readFileSync(source('orders.ts'), 'utf8'), /return this\.clock\.toDate\(\)/);
  assert.equal(readFileSync(source('print.ts'), 'utf8'), UNRELATED_FILE);

  writeFileSync(join(folder, CONFIG_FILE), MIGRATE_CONFIG.replace('migrate', 'recommended'));
  const lint = FIX_COMMAND.replace(
    '--fix',
    '--rule nestjs-clock/no-ambient-time:warn --max-warnings 1',
  );
  assert.equal(shell(folder, lint).status, 0);
  writeFileSync(source('new.ts'), 'export const now = Date.now();');
  assert.equal(shell(folder, lint).status, 1);
}
