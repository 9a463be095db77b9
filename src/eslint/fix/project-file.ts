// A rule cannot parse files other than the one being linted, so those are searched as text.
import { HandBuilt } from './hand-built.js';
import { deadlineFunctionsIn, polledMembersIn } from './waits/polling-text.js';

const CLASS_HEADER = /\bclass\b([^{};]{0,300}?\b(?:extends|implements)\b[^{;]*)/g;
const IMPORT = /\bimport\s+(?:type\s+)?([^'";]+?)\s+from\s*['"]([^'"]+)['"]/g;
const NAME = /[\w$]+/g;

/** The classes that one file declares and uses, by their names in that file. */
export class ProjectFile {
  readonly extended: readonly string[];
  /** Named in `implements`, or as the type of an object literal. */
  readonly implemented: readonly string[];
  /** The class that it exports by default. */
  readonly defaultExport: string | undefined;
  readonly polledMembers: readonly string[];
  readonly deadlineFunctions: readonly string[];
  private built: HandBuilt | undefined;
  private readonly imports = new Map<string | undefined, [source: string, name: string]>();
  private readonly declared: ReadonlySet<string | undefined>;
  private readonly headers: readonly string[];

  constructor(
    readonly path: string,
    readonly text: string,
  ) {
    const captured = (pattern: RegExp): string[] =>
      Array.from(text.matchAll(pattern), ([, part = '']) => part);
    this.declared = new Set(captured(/\bclass\s+([\w$]+)/g));
    this.headers = captured(CLASS_HEADER);
    this.extended = this.headers.flatMap((header) => namesAfter('extends', header));
    this.implemented = [
      ...this.headers.flatMap((header) => namesAfter('implements', header)),
      ...captured(/:\s*([\w$]+)\s*=\s*\{/g),
    ];
    this.defaultExport = captured(/\bexport\s+default\s+(?:class\s+)?([\w$]+)/g)[0];
    this.polledMembers = polledMembersIn(text);
    this.deadlineFunctions = deadlineFunctionsIn(text);
    for (const [, clause = '', source = ''] of text.matchAll(IMPORT)) {
      for (const specifier of clause.split(',')) {
        const words = (specifier.match(NAME) ?? []).filter((word) => !/^(type|as)$/.test(word));
        if (words[0]) this.imports.set(words.at(-1), [source, words[0]]);
      }
    }
  }

  get handBuilt(): HandBuilt {
    return (this.built ??= new HandBuilt(
      this.text,
      (name) => this.declares(name) || this.imports.has(name),
    ));
  }

  declares(name: string): boolean {
    return this.declared.has(name);
  }

  /** The names in that class's `extends` clause. */
  basesOf(name: string): string[] {
    return this.headers
      .filter((header) => header.match(NAME)?.[0] === name)
      .flatMap((header) => namesAfter('extends', header));
  }

  /** Where a name is imported from, and what it is called there. */
  importOf(local: string): [source: string, name: string] | undefined {
    return this.imports.get(local);
  }
}

/** The names in a class's `extends` or `implements` clause, outside type arguments. */
function namesAfter(keyword: 'extends' | 'implements', header: string): string[] {
  let bare = header;
  while (/<[^<>]*>/.test(bare)) bare = bare.replace(/<[^<>]*>/g, '');
  const clause = new RegExp(`\\b${keyword}\\b(.*?)(?:\\bimplements\\b|$)`, 's').exec(bare)?.[1];
  return clause?.match(NAME) ?? [];
}
