import type { Identifier } from 'estree';
import type { Origins } from '../origins.js';
import { type Syntax, asNode } from '../syntax.js';
import type { ProjectFile } from './project/project-file.js';
import type { Project } from './project/project.js';

/**
 * These packages' classes have no `clock`, and their constructors call nothing that a subclass
 * overrides.
 */
const KNOWN_PACKAGES = /^(@nestjs\/.*|typeorm|@prisma\/client|(node:)?events)$/;
const TAKES_NO_ARGUMENTS = /^(WorkerHost|QueueEventsHost)$/;
const MAX_INHERITANCE_DEPTH = 8;

/** What a class inherits. */
export interface BaseClasses {
  /** The text of the project's files that hold its base classes. */
  readonly text: string;
  /** Whether `super()` is all that a new constructor needs. */
  readonly takesNoArguments: boolean;
}

/** `undefined` if a base class is in neither the project nor a known package. */
export function baseClassesOf(
  base: Syntax,
  origins: Origins,
  project: Project,
): BaseClasses | undefined {
  // A mixin, such as PassportStrategy(Strategy).
  const root = base.callee ?? base;
  if (root.type !== 'Identifier') return undefined;
  const [from = '', name = root.name ?? ''] = origins.importOf(asNode(root) as Identifier) ?? [];
  if (KNOWN_PACKAGES.test(from))
    return { text: '', takesNoArguments: TAKES_NO_ARGUMENTS.test(name) };
  if (root !== base) return undefined;

  const texts = new Set<string>();
  const isKnown = (file: ProjectFile, local: string, depth: number): boolean => {
    const found = depth < MAX_INHERITANCE_DEPTH ? project.declarationsOf(file, local) : [];
    if (found.length === 0) return KNOWN_PACKAGES.test(file.outline.imports.get(local)?.[0] ?? '');
    return found.every(([declaring, declared]) => {
      texts.add(declaring.text);
      const bases = declaring.outline.classes.get(declared) ?? [];
      return bases.every((next) => isKnown(declaring, next, depth + 1));
    });
  };
  if (!isKnown(project.current, root.name ?? '', 0)) return undefined;
  return { text: [...texts].join('\n'), takesNoArguments: false };
}
