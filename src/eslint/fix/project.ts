import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { ProjectFile } from './project-file.js';

const SKIPPED = /^(\.|node_modules$|dist$|build$|coverage$)/;
const TYPESCRIPT = /\.[cm]?tsx?$/;
const SOURCE = /(?<!\.min|\.bundle)\.[cm]?[jt]sx?$/;
const TEST = /(^|[\\/])(tests?|e2e|__\w+__)[\\/]|(\.test|\.e2e|\.mock|[.-]spec)\.\w+$/;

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

  constructor(filename: string, text: string) {
    const path = resolve(filename);
    this.current = new ProjectFile(path, text);
    const root = foldersAbove(path).find((folder) => existsSync(join(folder, 'package.json')));
    const others =
      existsSync(path) && root !== undefined && TYPESCRIPT.test(path) ? filesOf(root, path) : [];
    const all = [this.current, ...others.filter((file) => file.path !== path)];
    this.files = all.filter((file) => file === this.current || TYPESCRIPT.test(file.path));
    this.appFiles = all.filter((file) => !TEST.test(relative(root ?? '', file.path)));
  }

  /** Whether some file extends or implements this file's class. */
  isUsedAs(way: 'extended' | 'implemented', name: string): boolean {
    return this.isNamedIn(this.files, (file) => file[way], name);
  }

  /** Whether code outside the tests creates this file's class without Nest's injector. */
  buildsByHand(name: string): boolean {
    const factories = new Set(this.appFiles.flatMap((file) => file.handBuilt.factories));
    return this.isNamedIn(this.appFiles, (file) => file.handBuilt.classNames(factories), name);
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

  /** Whether one of the names that `namesIn` picks from these files may be this file's class. */
  private isNamedIn(
    files: readonly ProjectFile[],
    namesIn: (file: ProjectFile) => readonly string[],
    name: string,
  ): boolean {
    const isDefault = this.current.defaultExport === name;
    const renamed = new RegExp(`\\bexport\\s*\\{[^}]*?\\b${name}\\s+as\\s+(\\w+)`);
    const aliases = files.flatMap(({ text }) => renamed.exec(text)?.[1] ?? []);
    const mayBeIt = (file: ProjectFile, local: string): boolean => {
      const [source, exported = local] = file.importOf(local) ?? [];
      if (aliases.includes(exported)) return true;
      if (exported !== name && !isDefault) return false;
      // A script may load the class with require(), or from the build.
      const isUntraceable = source === undefined || !TYPESCRIPT.test(file.path);
      if (isUntraceable && !file.declares(local)) return exported === name;
      return this.declarationsOf(file, local).some(
        (found) => found[0] === this.current && found[1] === name,
      );
    };
    return files
      .filter(({ text }) => isDefault || [name, ...aliases].some((each) => text.includes(each)))
      .some((file) => namesIn(file).some((local) => mayBeIt(file, local)));
  }

  /** The classes that a name may refer to. Behind a path alias or a barrel, all of that name. */
  declarationsOf(file: ProjectFile, local: string): Declaration[] {
    if (file.declares(local)) return [[file, local]];
    const [source, name = local] = file.importOf(local) ?? [];
    if (source === undefined) return [];
    if (source.startsWith('.')) {
      const stem = resolve(dirname(file.path), source).replace(/\.[cm]?[jt]s$/, '');
      const target = this.files.find(
        ({ path }) => path.replace(/(.index)?\.[cm]?tsx?$/, '') === stem.replace(/.index$/, ''),
      );
      if (!target) return [];
      if (target.declares(name)) return [[target, name]];
      if (target.defaultExport && target.declares(target.defaultExport))
        return [[target, target.defaultExport]];
    } else if (isInstalled(source, file.path)) {
      return [];
    }
    return this.files.filter((each) => each.declares(name)).map((each) => [each, name]);
  }
}

function foldersAbove(path: string): string[] {
  const folder = dirname(path);
  return folder === path ? [] : [folder, ...foldersAbove(folder)];
}

function isInstalled(source: string, importer: string): boolean {
  const [name = source] = /^(@[^/]+\/)?[^/]+/.exec(source) ?? [];
  return foldersAbove(importer).some((folder) => existsSync(join(folder, 'node_modules', name)));
}

/** Reads the package again when a long-running linter, as in an editor, meets a new file. */
function filesOf(root: string, linted: string): ProjectFile[] {
  const known = scanned.get(root);
  const files = known?.some(({ path }) => path === linted) ? known : filesUnder(root);
  scanned.set(root, files);
  return files;
}

function filesUnder(folder: string): ProjectFile[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return SKIPPED.test(entry.name) ? [] : filesUnder(path);
    const isSource = entry.isFile() && SOURCE.test(entry.name);
    return isSource ? [new ProjectFile(path, readFileSync(path, 'utf8'))] : [];
  });
}
