// Each guide as a new user meets it: a stock project, the guide's own install command, and its code.
import assert from 'node:assert/strict';
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readSnippets } from '../docs/snippets.js';
import { CONFIG_FILE, FIX_COMMAND, MIGRATE_CONFIG, shell } from './adoption-guide.js';
import { PROJECTS } from './projects.js';
import { emptyFolder, install, npx, run, stockProject } from './workspace.js';

export const MAJORS = [11, 12];

export const projectOf = (major: number) =>
  PROJECTS.find(({ name }) => name.startsWith(`nest-${major}`))!;

const stockFolders = new Map<number, string>();
const guideFolders = new Map<string, string>();

function installArguments(guide: string, major: number) {
  const command = new RegExp(`^npm install ([^#\n]+?)( # Nest ${major})?$`, 'm');
  return command.exec(readFileSync(`docs/guides/${guide}.md`, 'utf8'))![1]!.split(' ');
}

/** A stock project after the guide's install command, with the guide's code in `src`. */
export function guideProject(guide: string, major: number) {
  const name = `${guide}-${major}`;
  if (guideFolders.has(name)) return guideFolders.get(name)!;
  console.log(`\n== the guide ${guide}, on Nest ${major}`);
  if (!stockFolders.has(major))
    stockFolders.set(major, stockProject(projectOf(major), `stock-${major}`));
  const folder = emptyFolder(name);
  run('.', 'cp', '-a', `${stockFolders.get(major)!}/.`, folder);
  install(folder, ...installArguments(guide, major));
  mkdirSync(join(folder, 'src'));
  for (const snippet of readSnippets()) {
    const [page, file] = snippet.name.split('/') as [string, string];
    if (page !== guide || snippet.tag === 'browser') continue;
    // As the README says to do in a CommonJS project.
    const code = major === 11 ? snippet.code.replaceAll(".js';", "';") : snippet.code;
    writeFileSync(join(folder, 'src', file), code);
  }
  guideFolders.set(name, folder);
  return folder;
}

function checkAdopting(major: number) {
  const folder = guideProject('adopting', major);
  const file = join(folder, 'src/sessions.service.ts');
  const service =
    '@Injectable()\nexport class Sessions {\n  open() {\n    return new Date();\n  }\n}\n';
  writeFileSync(file, `import { Injectable } from '@nestjs/common';\n\n${service}`);
  writeFileSync(join(folder, CONFIG_FILE), MIGRATE_CONFIG);
  const { status, output } = shell(folder, FIX_COMMAND);
  assert.equal(status, 0, output);
  assert.match(readFileSync(file, 'utf8'), /this\.clock\.toDate\(\)/);
}

/** The whole-app guide needs servers, and is in test/app/server. */
export function checkGuides() {
  for (const major of MAJORS) {
    checkAdopting(major);
    const staging = join(guideProject('staging', major), 'src/staging.spec.ts');
    cpSync(join(import.meta.dirname, 'fixtures/staging-guide.spec.ts'), staging);
    for (const guide of ['test-a-service', 'customer-zones', 'staging']) {
      const folder = guideProject(guide, major);
      npx(folder, 'tsc', '--noEmit');
      const env = ['-u', 'REDIS_URL', '-u', 'DATABASE_URL', `CLOCK_TRAVEL_TOKEN=${'t'.repeat(32)}`];
      run(folder, 'env', ...env, 'npx', '--no', '--', ...projectOf(major).testCommand);
    }
  }
}
