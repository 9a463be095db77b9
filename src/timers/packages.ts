import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { OWN_FOLDER } from '../clock/call-stack.js';

export interface Package {
  readonly name: string;
  readonly folder: string;
}

/** The last `node_modules` counts, which suits nested installs, pnpm's store and Yarn's archives. */
const PACKAGE_FOLDER = /^.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/;
const NETWORK_IMPORT =
  /\b(require|import|from)\s*\(?\s*['"](node:)?(net|tls|dgram|http|https|http2)['"]|\.node['"]/;

/** The installed package that holds `file`. */
export function packageOf(file: string): Package | undefined {
  const [folder, name] = PACKAGE_FOLDER.exec(file) ?? [];
  return folder && name ? { name, folder } : undefined;
}

/** Looks above the working directory, and above this package, as Node and pnpm would. */
export function findPackage(name: string): string | undefined {
  const folders = [process.cwd(), OWN_FOLDER ?? '.'].flatMap(withParents);
  return folders
    .flatMap((folder) => [
      join(folder, 'node_modules', name),
      join(folder, 'node_modules/.pnpm/node_modules', name),
    ])
    .find((folder) => existsSync(join(folder, 'package.json')));
}

function withParents(start: string): string[] {
  const folder = resolve(start);
  const parent = dirname(folder);
  return parent === folder ? [folder] : [folder, ...withParents(parent)];
}

/** The names of the packages that the one in `folder` needs, its peers included. */
export function dependenciesOf(folder: string): string[] {
  const text = readFileSync(join(folder, 'package.json'), 'utf8');
  const manifest = JSON.parse(text) as Record<string, object | undefined>;
  const { dependencies, optionalDependencies, peerDependencies } = manifest;
  return Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies });
}

/** Whether the package cannot be a driver: it needs no other package, network module or addon. */
export function isSelfContained(folder: string): boolean {
  try {
    if (dependenciesOf(folder).length > 0) return false;
    const entries = readdirSync(folder, { recursive: true, encoding: 'utf8' });
    const scripts = entries.filter((entry) => /\.[cm]?js$/.test(entry));
    return !scripts.some((script) =>
      NETWORK_IMPORT.test(readFileSync(join(folder, script), 'utf8')),
    );
  } catch {
    // A package that cannot be read may be anything.
    return false;
  }
}
