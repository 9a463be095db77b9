import type { Scope, SourceCode } from 'eslint';
import type { Identifier, Node, Property } from 'estree';
import { asNode, asSyntax } from './syntax.js';

type NodeWithParent = Node & { parent: NodeWithParent };

/** `globalThis.Date` is the same as `Date`. */
const GLOBAL_OBJECTS = new Set(['globalThis', 'global', 'window', 'self']);
const LIBRARIES = new Map([
  ['moment', 'moment'],
  ['moment-timezone', 'moment'],
  ['dayjs', 'dayjs'],
  ['dayjs/esm', 'dayjs'],
  ['luxon', 'luxon'],
  ['date-fns', 'date-fns'],
  ['rxjs', 'rxjs'],
  ['rxjs/operators', 'rxjs'],
  ['timers', 'globalThis'],
  ['node:timers', 'globalThis'],
  ['timers/promises', 'timers/promises'],
  ['node:timers/promises', 'timers/promises'],
  ['perf_hooks', 'globalThis'],
  ['node:perf_hooks', 'globalThis'],
]);
const OTHER_MODULE = '<module>';
const WRAPPERS = new Set([
  'ChainExpression',
  'TSAsExpression',
  'TSNonNullExpression',
  'TSSatisfiesExpression',
  'TSTypeAssertion',
]);
const DATE_MAKERS = /^(moment|dayjs)(\.(utc|tz|unix|parseZone|min|max))?$|^luxon\.DateTime\.\w+$/;
const DATE_TYPES = /^(moment\.Moment|dayjs\.Dayjs|luxon\.DateTime)$/;
const MAX_ALIAS_DEPTH = 50;

/** The name of a member or of a destructured property, if it is written out. */
export function keyName(key: Node, computed: boolean): string | undefined {
  if (key.type === 'Identifier' && !computed) return key.name;
  if (key.type === 'TemplateLiteral' && key.expressions.length === 0)
    return key.quasis[0]?.value.raw;
  return key.type === 'Literal' ? String(key.value) : undefined;
}

function member(owner: string | undefined, name: string | undefined): string | undefined {
  if (owner === undefined || name === undefined) return undefined;
  // date-fns/isPast exports isPast by default and by name.
  if (name === 'default' || owner === `date-fns.${name}`) return owner;
  if (owner === 'globalThis' && name === 'promises') return 'timers/promises';
  // Temporal is re-exported by polyfills, by this package and by projects' own files.
  if (owner === OTHER_MODULE) return name === 'Temporal' ? name : undefined;
  return GLOBAL_OBJECTS.has(owner) ? name : `${owner}.${name}`;
}

function library(source: Node | undefined): string | undefined {
  if (source?.type !== 'Literal') return undefined;
  const path = String(source.value);
  const [, subpath] = /^date-fns\/(?:esm\/)?(\w+)(?:\/index)?(?:\.[cm]?js)?$/.exec(path) ?? [];
  if (subpath !== undefined) return subpath === 'esm' ? 'date-fns' : `date-fns.${subpath}`;
  return LIBRARIES.get(path) ?? OTHER_MODULE;
}

/** A type or interface named `Date` does not shadow the global value. */
function isValue({ type }: Scope.Definition): boolean {
  return (type as string) !== 'Type';
}

/** Traces expressions to the global or import that they refer to, such as `Date.now`. */
export class Origins {
  constructor(private readonly source: SourceCode) {}

  of(node: Node, depth = 0): string | undefined {
    if (depth > MAX_ALIAS_DEPTH) return undefined;
    if (WRAPPERS.has(node.type))
      return this.of((node as { expression: Node }).expression, depth + 1);
    if ((node.type as string) === 'TSQualifiedName') {
      const { left, right } = asSyntax(node);
      return left && member(this.of(asNode(left), depth + 1), right?.name);
    }
    switch (node.type) {
      case 'Identifier':
        return this.ofVariable(node, depth + 1);
      case 'MemberExpression':
        return member(this.of(node.object, depth + 1), keyName(node.property, node.computed));
      case 'CallExpression':
        return this.of(node.callee, depth + 1) === 'require'
          ? library(node.arguments[0])
          : undefined;
      case 'AwaitExpression':
        return node.argument.type === 'ImportExpression'
          ? library(node.argument.source)
          : undefined;
      default:
        return undefined;
    }
  }

  /** The date library that created this value, or whose type it is declared with. */
  libraryOfValue(node: Node, depth = 0): string | undefined {
    if (depth > MAX_ALIAS_DEPTH) return undefined;
    if (WRAPPERS.has(node.type)) {
      return this.libraryOfValue((node as { expression: Node }).expression, depth + 1);
    }
    if (node.type === 'CallExpression') {
      const { callee } = node;
      const maker = DATE_MAKERS.exec(this.of(callee, depth + 1) ?? '')?.[0].split('.')[0];
      if (maker !== undefined || callee.type !== 'MemberExpression') return maker;
      return this.libraryOfValue(callee.object, depth + 1);
    }
    const definition = node.type === 'Identifier' ? this.definitionOf(node) : undefined;
    if (!definition) return undefined;
    const { typeAnnotation, parent } = asSyntax(definition.name);
    const type = typeAnnotation?.typeAnnotation?.typeName;
    if (type) return DATE_TYPES.exec(this.of(asNode(type), depth + 1) ?? '')?.[0].split('.')[0];
    const isConstant = parent.type === 'VariableDeclarator' && parent.parent.kind === 'const';
    return isConstant && parent.init
      ? this.libraryOfValue(asNode(parent.init), depth + 1)
      : undefined;
  }

  /** The package and the exported name of an imported identifier. */
  importOf(name: Identifier): [source: string, name: string] | undefined {
    const definition = this.definitionOf(name);
    if (definition?.type !== 'ImportBinding') return undefined;
    const specifier = definition.node as NodeWithParent;
    if (specifier.parent.type !== 'ImportDeclaration') return undefined;
    const exported = specifier.type === 'ImportSpecifier' && keyName(specifier.imported, false);
    return [String(specifier.parent.source.value), exported || name.name];
  }

  /** What a property of a destructuring pattern reads. */
  ofProperty(property: Property, depth = 0): string | undefined {
    const pattern = (property as NodeWithParent).parent;
    return member(this.ofTarget(pattern, depth + 1), keyName(property.key, property.computed));
  }

  /** What is assigned to a name or a pattern. */
  private ofTarget(target: NodeWithParent, depth: number): string | undefined {
    const { parent } = target;
    if (parent.type === 'VariableDeclarator')
      return parent.init ? this.of(parent.init, depth) : undefined;
    if (parent.type === 'AssignmentExpression') return this.of(parent.right, depth);
    if (parent.type === 'AssignmentPattern') return this.ofTarget(parent, depth);
    return parent.type === 'Property' ? this.ofProperty(parent, depth) : undefined;
  }

  /** The declared variable that a name refers to. `undefined` for a global. */
  variableOf(name: Identifier): Scope.Variable | undefined {
    for (let scope: Scope.Scope | null = this.source.getScope(name); scope; scope = scope.upper) {
      const variable = scope.set.get(name.name);
      if (variable?.defs.some(isValue)) return variable;
    }
    return undefined;
  }

  private definitionOf(name: Identifier): Scope.Definition | undefined {
    return this.variableOf(name)?.defs.find(isValue);
  }

  private ofVariable(name: Identifier, depth: number): string | undefined {
    const variable = this.variableOf(name);
    const definition = variable?.defs.find(isValue);
    if (!definition) return name.name;
    if (definition.type === 'ImportBinding')
      return this.ofImport(definition.node as NodeWithParent);
    const isReassigned = variable?.references.some((use) => use.isWrite() && !use.init);
    if (definition.type !== 'Variable' || isReassigned) return undefined;
    return this.ofTarget(definition.name as NodeWithParent, depth);
  }

  private ofImport(specifier: NodeWithParent): string | undefined {
    const { parent } = specifier;
    if (parent.type !== 'ImportDeclaration') {
      // TypeScript's `import moment = require('moment')`.
      return library(
        (specifier as { moduleReference?: { expression?: Node } }).moduleReference?.expression,
      );
    }
    const module = library(parent.source);
    return specifier.type === 'ImportSpecifier'
      ? member(module, keyName(specifier.imported, false))
      : module;
  }
}
