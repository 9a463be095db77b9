// Stock Nest projects outside the checkout, with the packed package installed.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Project } from './projects.js';

/** Set CONSUMERS_DIR to keep the projects between runs. Each run puts in a fresh pack. */
const kept = process.env.CONSUMERS_DIR;
const scratch = kept ?? mkdtempSync(join(tmpdir(), 'nestjs-clock-consumers-'));
mkdirSync(scratch, { recursive: true });
if (!kept) process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

// @nestjs/swagger brings an install hook that reports to a third party.
process.env.SCARF_ANALYTICS = 'false';

export function run(cwd: string, command: string, ...args: string[]) {
  execFileSync(command, args, { cwd, stdio: 'inherit', timeout: 30 * 60_000 });
}

export function npx(cwd: string, ...args: string[]) {
  run(cwd, 'npx', '--no', '--', ...args);
}

export function install(folder: string, ...packages: string[]) {
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--loglevel=error', ...packages);
}

let tarball: string | undefined;

export function pack() {
  if (tarball) return tarball;
  const args = ['pack', '--loglevel=error', '--pack-destination', scratch];
  const name = execFileSync('npm', args, { encoding: 'utf8' }).trim().split('\n').at(-1)!;
  return (tarball = join(scratch, name));
}

export function emptyFolder(name: string, files: Record<string, string> = {}) {
  const folder = join(scratch, name);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text);
  cpSync(join(import.meta.dirname, 'node'), folder, { recursive: true });
  return folder;
}

/** The project as `nest new` leaves it, with the packed package and no other library. */
export function stockProject(project: Project, name = project.name) {
  const folder = emptyFolder(name, {
    'package.json': JSON.stringify({ name, private: true, ...project.manifest }),
    'tsconfig.json': JSON.stringify({ compilerOptions: project.compilerOptions }),
    ...project.files,
  });
  install(folder, pack());
  return folder;
}

function create(project: Project) {
  const folder = stockProject(project);
  run(folder, process.execPath, 'without-peers.mjs');
  install(folder, ...project.optionalPeers, ...project.libraries);
  writeFileSync(join(folder, 'installed'), '');
}

/** The project's folder, with this checkout's package and an empty `src`. */
export function open(project: Project) {
  console.log(`\n== ${project.name}`);
  const folder = join(scratch, project.name);
  if (existsSync(join(folder, 'installed'))) {
    const installed = join(folder, 'node_modules/nestjs-clock');
    rmSync(join(installed, 'dist'), { recursive: true, force: true });
    run(installed, 'tar', '-xzf', pack(), '--strip-components=1');
    cpSync(join(import.meta.dirname, 'node'), folder, { recursive: true });
  } else {
    create(project);
  }
  rmSync(join(folder, 'src'), { recursive: true, force: true });
  mkdirSync(join(folder, 'src'));
  return folder;
}
