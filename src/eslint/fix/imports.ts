import type { Scope } from 'eslint';
import { type Edit, type Syntax, asNode, asSyntax, insertAt, textOfLiteral } from '../syntax.js';
import { type SourceText, freeName } from './source-text.js';

type Specifier = Syntax & { readonly local: Syntax; readonly imported?: Syntax };
type Declaration = Syntax & { readonly source: Syntax; readonly specifiers: Specifier[] };

const sourceOf = ({ source }: Declaration): string => textOfLiteral(source);
const isNamed = ({ type }: Syntax): boolean => type === 'ImportSpecifier';

/** The imports that a fix needs, and those that it leaves unused. */
export class Imports {
  private readonly declarations: Declaration[];
  /** By package: each export's local name. */
  private readonly added = new Map<string, Map<string, string>>();
  private readonly madeValues = new Set<Specifier>();
  private readonly dropped = new Set<Syntax>();

  constructor(private readonly source: SourceText) {
    const statements = source.code.ast.body.map(asSyntax);
    this.declarations = statements.filter(
      ({ type }) => type === 'ImportDeclaration',
    ) as Declaration[];
  }

  /** The name under which the file can use a package's export as a value. */
  use(from: string, name: string): string {
    const existing = this.declarations
      .filter((declaration) => sourceOf(declaration) === from)
      .flatMap(({ specifiers }) => specifiers)
      .find((specifier) => specifier.imported?.name === name && !this.isShadowed(specifier));
    if (existing) {
      this.madeValues.add(existing);
      return this.source.textOf(existing.local);
    }
    const names = this.added.get(from) ?? new Map<string, string>();
    const alias = /^[a-z]/.test(name) ? `${name}Of` : `App${name}`;
    const local = names.get(name) ?? freeName(name, alias, (each) => this.isBound(each));
    this.added.set(from, names.set(name, local));
    return local;
  }

  drop(reference: Syntax): void {
    this.dropped.add(reference);
  }

  edits(): Edit[] {
    const edits: Edit[] = [];
    const toAdd = new Map(this.added);
    for (const declaration of this.declarations) {
      const from = sourceOf(declaration);
      const takesMore = declaration.importKind !== 'type' && declaration.specifiers.some(isNamed);
      const more = takesMore ? listOf(toAdd.get(from)) : [];
      if (takesMore) toAdd.delete(from);
      edits.push(...this.typeKeywordEdits(declaration), ...this.specifierEdits(declaration, more));
    }
    return [
      ...edits,
      ...[...toAdd].map(([from, names]) => this.newDeclaration(from, listOf(names))),
    ];
  }

  private variables(): Scope.Variable[] {
    return this.source.code.scopeManager.scopes.flatMap(({ variables }) => variables);
  }

  /** Whether the file uses this name, other than as a property such as `moment().isBefore()`. */
  private isBound(name: string): boolean {
    const { tokens } = this.source;
    return tokens.some(
      ({ value }, index) => value === name && !/^\??\.$/.test(tokens[index - 1]?.value ?? ''),
    );
  }

  private isShadowed({ local }: Specifier): boolean {
    return (
      this.variables().filter(({ name, defs }) => name === local.name && defs.length > 0).length > 1
    );
  }

  private isLeftUnused(specifier: Specifier): boolean {
    const [variable] = this.source.code.getDeclaredVariables(asNode(specifier));
    const uses = variable?.references.map(({ identifier }) => asSyntax(identifier)) ?? [];
    const isUnused = uses.length > 0 && uses.every((use) => this.dropped.has(use));
    return isUnused && !this.madeValues.has(specifier);
  }

  /** `import type { Clock, Timer }` becomes `import { Clock, type Timer }`. */
  private typeKeywordEdits(declaration: Declaration): Edit[] {
    const { specifiers, importKind } = declaration;
    const withoutKeyword = (start: number): Edit => {
      const [keyword = ''] = /^type\s*/.exec(this.source.code.text.slice(start)) ?? [];
      return [start, start + keyword.length, ''];
    };
    const values = specifiers.filter((specifier) => this.madeValues.has(specifier));
    if (importKind !== 'type' || values.length === 0) {
      return values
        .filter((each) => each.importKind === 'type')
        .map(({ range }) => withoutKeyword(range[0]));
    }
    const keyword = this.source.code.getFirstToken(asNode(declaration), 1);
    const types = specifiers.filter((specifier) => !values.includes(specifier));
    return [
      withoutKeyword(keyword?.range[0] ?? 0),
      ...types.map(({ range }) => insertAt(range[0], 'type ')),
    ];
  }

  private specifierEdits(declaration: Declaration, more: string[]): Edit[] {
    const { specifiers, range } = declaration;
    const kept = specifiers.filter((specifier) => !this.isLeftUnused(specifier));
    const named = specifiers.filter(isNamed);
    const [first] = named;
    if (kept.length === 0 && specifiers.length > 0 && more.length === 0) {
      const [lineEnd = ''] = /^\r?\n/.exec(this.source.code.text.slice(range[1])) ?? [];
      return [[range[0], range[1] + lineEnd.length, '']];
    }
    if (!first) return [];
    const isTall = first.loc.start.line > declaration.loc.start.line;
    const comma = isTall ? `,${this.source.newline}${this.source.indentOf(first)}` : ', ';
    const last = named.at(-1) ?? first;
    if (named.every((specifier) => kept.includes(specifier))) {
      return more.map((name) => insertAt(last.range[1], comma + name));
    }
    const texts = [...kept.filter(isNamed).map((each) => this.source.textOf(each)), ...more];
    const next = this.source.after(last);
    const end = texts.length === 0 && next.value === ',' ? next : last;
    return [[first.range[0], end.range[1], texts.join(comma)]];
  }

  /** After the file's leading imports, with their quotes and semicolon. */
  private newDeclaration(from: string, names: string[]): Edit {
    const { code, newline, tokens } = this.source;
    const statements = code.ast.body.map(asSyntax);
    const leading = this.declarations.filter((each, index) => statements[index] === each);
    const model = leading.findLast(
      ({ specifiers }) => !specifiers.some((each) => this.isLeftUnused(each)),
    );
    const quote = model ? this.source.textOf(model.source).charAt(0) : "'";
    const semicolon = !model || this.source.textOf(model).endsWith(';') ? ';' : '';
    const line = `import { ${names.join(', ')} } from ${quote}${from}${quote}${semicolon}`;
    return model
      ? insertAt(this.source.endWithComments(model), newline + line)
      : insertAt(tokens[0]?.range[0] ?? 0, line + newline);
  }
}

function listOf(names: Map<string, string> | undefined): string[] {
  return [...(names ?? [])].map(([name, local]) => (name === local ? name : `${name} as ${local}`));
}
