import { relative } from 'node:path';
import { warnOnce } from '../values/warn.js';
import { isOwnFile, withSlashes } from './call-stack.js';
import {
  type Package,
  dependenciesOf,
  findPackage,
  isSelfContained,
  packageOf,
} from './packages.js';
import { TIMERS_WARNING } from './warning.js';

/** What stands between a timer and the code that asked for it: Node's timer functions, and spies. */
const GO_BETWEEN =
  /^node:(timers|internal\/(timers|async_hooks|abort_controller))|\/node_modules\/(jest-mock|tinyspy|@vitest\/spy)\//;
const SPEC_FILE = /\.(\w+-)?(spec|test)\.[cm]?[jt]sx?$|\/__tests__\//;

/** Decides whose timers follow the clock. */
export class Setters {
  private readonly listed: ReadonlySet<string>;
  private readonly dependencies: ReadonlySet<string>;
  private readonly namesByFile = new Map<string, string | undefined>();

  constructor(packages: readonly string[]) {
    this.listed = new Set(['rxjs', ...packages]);
    this.dependencies = new Set(packages.flatMap(dependenciesOfListed));
  }

  /**
   * Names the file or package that is setting a timer, or gives `undefined` if its timers stay real.
   * @param files The stack, nearest first.
   */
  nameOf(files: readonly string[]): string | undefined {
    const file = files.find((each) => !GO_BETWEEN.test(each));
    if (file === undefined) return undefined;
    if (!this.namesByFile.has(file)) this.namesByFile.set(file, this.nameOfFile(file));
    return this.namesByFile.get(file);
  }

  private nameOfFile(file: string): string | undefined {
    if (file.startsWith('node:') || isOwnFile(file)) return undefined;
    const owner = packageOf(file);
    if (owner) return this.follows(owner) ? owner.name : undefined;
    return SPEC_FILE.test(file) ? undefined : withSlashes(relative(process.cwd(), file));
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
    TIMERS_WARNING,
    `The option timers lists ${name}, which is in no node_modules folder above the working ` +
      'directory. Check its spelling, or remove it.',
    `missing ${name}`,
  );
  return [];
}
