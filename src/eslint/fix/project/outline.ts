import { type Syntax, isCall, nodesIn, textOfLiteral } from '../../syntax.js';
import { type HandBuilt, handBuiltIn } from './hand-built.js';
import { nameIn, unwrapped } from './names.js';

/** A module, and the name of one of its exports. */
export type Imported = readonly [source: string, name: string];

/** The classes that one file declares and uses, by their names in that file. */
export class Outline {
  /** Each class, with the names in its `extends` clause. */
  readonly classes = new Map<string, string[]>();
  readonly extended: string[] = [];
  /** Named in `implements`, or as the type of an object literal. */
  readonly implemented: string[] = [];
  readonly imports = new Map<string, Imported>();
  /** The local name behind each export of `export { a as b }` and `export default a`. */
  readonly exports = new Map<string, string>();
  /** What `export { a as b } from` passes on. */
  readonly reexports = new Map<string, Imported>();
  /** The modules of `export * from`. */
  readonly reexportedModules: string[] = [];
  /** The key behind each `b` of `{ a: b }`, since `require()` is taken apart that way. */
  readonly keys = new Map<string, string[]>();
  readonly handBuilt: HandBuilt;

  /** @param program Left out for a file that cannot be parsed, which gives an empty outline. */
  constructor(program?: Syntax) {
    const nodes = program ? [...nodesIn(program)] : [];
    for (const node of nodes) this.note(node);
    this.handBuilt = handBuiltIn(nodes, [...this.classes.keys()], [...this.imports.keys()]);
  }

  private note(node: Syntax): void {
    switch (node.type) {
      case 'ClassDeclaration':
      case 'ClassExpression':
        this.noteClass(node);
        break;
      case 'ImportDeclaration':
        this.noteImports(node);
        break;
      case 'ExportNamedDeclaration':
        if (!node.declaration) this.noteExports(node);
        break;
      case 'ExportAllDeclaration':
        if (node.source) this.reexportedModules.push(textOfLiteral(node.source));
        break;
      case 'ExportDefaultDeclaration':
        this.exports.set('default', nameIn(node.declaration?.id ?? node.declaration));
        break;
      case 'VariableDeclarator':
        this.noteVariable(node);
    }
  }

  private noteClass(node: Syntax): void {
    const bases = node.superClass ? basesIn(node.superClass) : [];
    this.extended.push(...bases);
    this.implemented.push(...(node.implements ?? []).map(nameIn));
    if (node.id) this.classes.set(nameIn(node.id), bases);
  }

  private noteImports(declaration: Syntax): void {
    const source = declaration.source ? textOfLiteral(declaration.source) : '';
    for (const { type, local, imported } of nodesIn(declaration)) {
      if (!local) continue;
      const name = type === 'ImportDefaultSpecifier' ? 'default' : nameIn(imported ?? local);
      this.imports.set(nameIn(local), [source, name]);
    }
  }

  private noteExports(declaration: Syntax): void {
    const { source } = declaration;
    for (const { local, exported } of nodesIn(declaration)) {
      if (!exported) continue;
      const name = nameIn(local ?? exported);
      if (source) this.reexports.set(nameIn(exported), [textOfLiteral(source), name]);
      else this.exports.set(nameIn(exported), name);
    }
  }

  private noteVariable({ id, init }: Syntax): void {
    if (!id) return;
    const type = id.typeAnnotation?.typeAnnotation?.typeName;
    if (type && init?.type === 'ObjectExpression') this.implemented.push(nameIn(type));
    for (const { key, value } of nodesIn(id)) {
      if (!key || !value) continue;
      const local = nameIn(value);
      this.keys.set(local, [...(this.keys.get(local) ?? []), nameIn(key)]);
    }
  }
}

/** The `A` of `extends A`, and both names of `extends Mixin(A)`. */
function basesIn(superClass: Syntax): string[] {
  const base = unwrapped(superClass);
  if (isCall(base)) return [nameIn(base.callee), ...(base.arguments ?? []).flatMap(basesIn)];
  const name = nameIn(base);
  if (name !== '') return [name];
  return [...nodesIn(base)].map(nameIn).filter((each) => each !== '');
}
