import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import type { Rule } from 'eslint';
import { asSyntax } from '../../syntax.js';
import { foldersAbove, isInstalled, pathsOf } from './module-paths.js';
import type { Imported } from './outline.js';
import { type Parser, parserOf } from './parser.js';
import { ProjectFile } from './project-file.js';

const SKIPPED = /^(\.|node_modules$|dist$|build$|coverage$)/;
const TYPESCRIPT = /\.[cm]?tsx?$/;
const SOURCE = /(?<!\.min|\.bundle)\.[cm]?[jt]sx?$/;
const TEST = /(^|[\\/])(tests?|e2e|__\w+__)[\\/]|(\.test|\.e2e|\.mock|[.-]spec)\.\w+$/;
/** Library functions that call `new` on the class that they are given. */
const LIBRARY_FACTORIES = ['plainToInstance', 'plainToClass'];

/** A class of the project. */
export type Declaration = readonly [file: ProjectFile, name: string];

/** Each package's files, as they were when the first of them was linted. */
const scanned = new Map<string, ProjectFile[]>();

/** The file that is being linted, among the other source files of its package. */
export class Project {
  readonly current: ProjectFile;
  /** The TypeScript files. */
  private readonly files: readonly ProjectFile[];
  /** The TypeScript and JavaScript files that are not tests. */
  private readonly appFiles: readonly ProjectFile[];
  private readonly exportedNames = new Map<string, ReadonlySet<string>>();

  constructor(context: Rule.RuleContext) {
    const { filename, sourceCode } = context;
    const path = resolve(filename);
    this.current = new ProjectFile(path, sourceCode.text, () => asSyntax(sourceCode.ast));
    const root = foldersAbove(path).find((folder) => existsSync(join(folder, 'package.json')));
    const others =
      existsSync(path) && root !== undefined && TYPESCRIPT.test(path)
        ? filesOf(root, path, parserOf(context))
        : [];
    const all = [this.current, ...others.filter((file) => file.path !== path)];
    this.files = all.filter((file) => file === this.current || TYPESCRIPT.test(file.path));
    this.appFiles = all.filter((file) => !TEST.test(relative(root ?? '', file.path)));
  }

  /** Whether some file extends or implements this file's class. */
  isUsedAs(way: 'extended' | 'implemented', name: string): boolean {
    return this.isNamedIn(this.files, (file) => file.outline[way], name);
  }

  /** Whether code outside the tests creates this file's class without Nest's injector. */
  buildsByHand(name: string): boolean {
    if (this.isNamedIn(this.appFiles, (file) => [...file.outline.handBuilt.classes], name))
      return true;
    return this.functionsGiven(name).some((callee) => this.isFactory(callee));
  }

  /** Whether a file that may name this file's class, or be given it, cannot be parsed. */
  hasUnreadableUse(name: string): boolean {
    const naming = this.filesThatMayName([...this.files, ...this.appFiles], name);
    const given = this.functionsGiven(name).flatMap((callee) => this.appFilesWith(callee));
    return [...naming, ...given].some((file) => !file.isReadable);
  }

  /** Whether a polling loop in another file may have this method in its condition. */
  pollsElsewhere(className: string | undefined, method: string | undefined): boolean {
    if (className === undefined || method === undefined) return false;
    return this.appFiles.some(
      (file) =>
        file !== this.current &&
        file.polledMembers.includes(method) &&
        file.text.includes(className),
    );
  }

  /** Whether a function of this name in another file waits for a deadline that it is passed. */
  waitsForArgument(name: string): boolean {
    return this.appFiles.some(
      (file) => file !== this.current && file.deadlineFunctions.includes(name),
    );
  }

  /** The classes that a name may refer to. Behind an unknown path alias, all others of that name. */
  declarationsOf(file: ProjectFile, local: string, seen = new Set<string>()): Declaration[] {
    if (file.declares(local)) return [[file, local]];
    const imported = file.outline.imports.get(local);
    return imported ? this.declarationsBehind(imported, file, seen) : [];
  }

  private declarationsBehind(
    [source, name]: Imported,
    importer: ProjectFile,
    seen: Set<string>,
  ): Declaration[] {
    for (const path of pathsOf(source, importer.path)) {
      const target = this.files.find((file) => file.path === path);
      if (target) return this.exportedBy(target, name, seen);
    }
    if (source.startsWith('.') || isInstalled(source, importer.path)) return [];
    const others = this.files.filter((file) => file !== importer && file.text.includes(name));
    return others.flatMap((file) => this.exportedBy(file, name, seen));
  }

  /** @param seen The exports that were followed, since barrels can export each other. */
  private exportedBy(file: ProjectFile, name: string, seen: Set<string>): Declaration[] {
    const key = `${file.path} ${name}`;
    if (seen.has(key)) return [];
    seen.add(key);
    const { exports, reexports, reexportedModules } = file.outline;
    const passedOn = reexports.get(name);
    if (passedOn) return this.declarationsBehind(passedOn, file, seen);
    const local = exports.get(name);
    if (local !== undefined) return this.declarationsOf(file, local, seen);
    if (file.declares(name)) return [[file, name]];
    return reexportedModules.flatMap((source) =>
      this.declarationsBehind([source, name], file, seen),
    );
  }

  /** The functions to which code outside the tests passes this file's class. */
  private functionsGiven(name: string): string[] {
    return this.filesThatMayName(this.appFiles, name).flatMap((file) =>
      file.outline.handBuilt.passed
        .filter(([callee, argument]) => callee !== '' && this.mayBeClass(file, argument, name))
        .map(([callee]) => callee),
    );
  }

  private isFactory(name: string): boolean {
    if (LIBRARY_FACTORIES.includes(name)) return true;
    return this.appFilesWith(name).some((file) => file.outline.handBuilt.factories.has(name));
  }

  private appFilesWith(word: string): ProjectFile[] {
    return this.appFiles.filter(({ text }) => text.includes(word));
  }

  /** Whether one of the names that `namesIn` picks from these files may be this file's class. */
  private isNamedIn(
    files: readonly ProjectFile[],
    namesIn: (file: ProjectFile) => readonly string[],
    name: string,
  ): boolean {
    return this.filesThatMayName(files, name).some((file) =>
      namesIn(file).some((local) => this.mayBeClass(file, local, name)),
    );
  }

  private filesThatMayName(files: readonly ProjectFile[], name: string): readonly ProjectFile[] {
    const names = [...this.exportedNamesOf(name)];
    if (names.includes('default')) return files;
    return files.filter(({ text }) => names.some((each) => text.includes(each)));
  }

  /** A class's name, and those that `export { a as b }` and `export default` may give it. */
  private exportedNamesOf(name: string): ReadonlySet<string> {
    const known = this.exportedNames.get(name);
    if (known) return known;
    const names = new Set([name]);
    for (const each of names) {
      for (const { outline } of this.files.filter(({ text }) => text.includes(each))) {
        for (const [exported, local] of outline.exports) {
          if ((outline.imports.get(local)?.[1] ?? local) === each) names.add(exported);
        }
        for (const [exported, [, original]] of outline.reexports) {
          if (original === each) names.add(exported);
        }
      }
    }
    this.exportedNames.set(name, names);
    return names;
  }

  /** Whether a name in some file may be the linted file's class. */
  private mayBeClass(file: ProjectFile, local: string, name: string): boolean {
    if (file.declares(local)) return file === this.current && local === name;
    const { imports, keys } = file.outline;
    const imported = imports.get(local);
    const originals = imported ? [imported[1]] : [local, ...(keys.get(local) ?? [])];
    const names = this.exportedNamesOf(name);
    if (!originals.some((original) => names.has(original))) return false;
    // A script may load the class with require(), or from the build.
    if (!imported) return true;
    if (!TYPESCRIPT.test(file.path)) return imported[1] !== 'default' || local === name;
    return this.declarationsOf(file, local).some(
      (found) => found[0] === this.current && found[1] === name,
    );
  }
}

/** Reads the package again when a long-running linter, as in an editor, meets a new file. */
function filesOf(root: string, linted: string, parser: Parser): ProjectFile[] {
  const known = scanned.get(root);
  const files = known?.some(({ path }) => path === linted) ? known : filesUnder(root, parser);
  scanned.set(root, files);
  return files;
}

function filesUnder(folder: string, parser: Parser): ProjectFile[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return SKIPPED.test(entry.name) ? [] : filesUnder(path, parser);
    const isSource = entry.isFile() && SOURCE.test(entry.name);
    return isSource ? [new ProjectFile(path, readFileSync(path, 'utf8'), parser)] : [];
  });
}
