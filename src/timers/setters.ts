import { relative } from 'node:path';
import { warnOnce } from '../values/warn.js';
import { isOwnFile, withSlashes } from '../clock/call-stack.js';
import {
  type Package,
  dependenciesOf,
  findPackage,
  isSelfContained,
  packageOf,
} from './packages.js';

/** What stands between a timer and the code that asked for it: Node's timer functions, and spies. */
const GO_BETWEEN =
  /^node:(timers|internal\/(timers|async_hooks|abort_controller))|\/node_modules\/(jest-mock|tinyspy|@vitest\/spy)\//;
const SPEC_FILE = /\.(\w+-)?(spec|test)\.[cm]?[jt]sx?$|\/__tests__\//;

/** Code whose timers follow the clock. */
export interface Setter {
  /** A package's name, or the path of one of the app's files. */
  readonly name: string;
  readonly kind: 'app' | 'rxjs' | 'package';
}

/** Decides whose timers follow the clock. */
export class Setters {
  private readonly root = process.cwd();
  private readonly listed: ReadonlySet<string>;
  private readonly dependencies: ReadonlySet<string>;
  private readonly byFile = new Map<string, Setter | undefined>();

  constructor(packages: readonly string[]) {
    this.listed = new Set(packages);
    this.dependencies = new Set(packages.flatMap(dependenciesOfListed));
  }

  /**
   * The code that is setting a timer, or `undefined` if its timers stay real.
   * @param files The stack, nearest first.
   */
  find(files: readonly string[]): Setter | undefined {
    const file = files.find((each) => !GO_BETWEEN.test(each));
    if (file === undefined) return undefined;
    if (!this.byFile.has(file)) this.byFile.set(file, this.setterIn(file));
    return this.byFile.get(file);
  }

  private setterIn(file: string): Setter | undefined {
    if (file.startsWith('node:') || isOwnFile(file)) return undefined;
    const owner = packageOf(file);
    if (owner?.name === 'rxjs') return { name: owner.name, kind: 'rxjs' };
    if (owner) return this.follows(owner) ? { name: owner.name, kind: 'package' } : undefined;
    if (SPEC_FILE.test(file)) return undefined;
    return { name: withSlashes(relative(this.root, file)), kind: 'app' };
  }

  /** p-retry leaves its timer to `retry`, which follows. Bull's ioredis must not. */
  private follows({ name, folder }: Package): boolean {
    return this.listed.has(name) || (this.dependencies.has(name) && isSelfContained(folder));
  }
}

function dependenciesOfListed(name: string): string[] {
  const folder = findPackage(name);
  if (folder !== undefined) return dependenciesOf(folder);
  warnOnce(
    'CLOCK_TIMERS',
    `The option timers lists ${name}, which is in no node_modules folder above the working ` +
      'directory. Check its spelling, or remove it.',
    `missing ${name}`,
  );
  return [];
}
