import type { Scope, SourceCode } from 'eslint';
import type { Identifier, Node, Property } from 'estree';

type Linked = Node & { parent: Linked };

/** Prefixes that name the same thing as what follows them. */
const GLOBAL_OBJECTS = new Set(['globalThis', 'global', 'window', 'self']);
const LIBRARIES = new Map([
  ['moment', 'moment'],
  ['moment-timezone', 'moment'],
  ['dayjs', 'dayjs'],
  ['dayjs/esm', 'dayjs'],
  ['luxon', 'luxon'],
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
const LONGEST_ALIAS_CHAIN = 50;

/** The name of a member or of a destructured property, if it is written out. */
export function keyName(key: Node, computed: boolean): string | undefined {
  if (key.type === 'Identifier' && !computed) return key.name;
  if (key.type === 'TemplateLiteral' && key.expressions.length === 0)
    return key.quasis[0]?.value.raw;
  return key.type === 'Literal' ? String(key.value) : undefined;
}

function member(owner: string | undefined, name: string | undefined): string | undefined {
  if (owner === undefined || name === undefined) return undefined;
  if (name === 'default') return owner;
  // Temporal is exported again by polyfills, by this package and by projects' own files.
  if (owner === OTHER_MODULE) return name === 'Temporal' ? name : undefined;
  return GLOBAL_OBJECTS.has(owner) ? name : `${owner}.${name}`;
}

function library(source: Node | undefined): string | undefined {
  return source?.type === 'Literal'
    ? (LIBRARIES.get(String(source.value)) ?? OTHER_MODULE)
    : undefined;
}

/** Traces expressions to the global or import that they stand for, such as `Date.now`. */
export class Origins {
  constructor(private readonly source: SourceCode) {}

  of(node: Node, depth = 0): string | undefined {
    if (depth > LONGEST_ALIAS_CHAIN) return undefined;
    if (WRAPPERS.has(node.type))
      return this.of((node as { expression: Node }).expression, depth + 1);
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

  /** What a property of a destructuring pattern reads. */
  ofProperty(property: Property, depth = 0): string | undefined {
    const pattern = (property as Linked).parent;
    return member(this.ofTarget(pattern, depth + 1), keyName(property.key, property.computed));
  }

  /** What is assigned to a name or a pattern. */
  private ofTarget(target: Linked, depth: number): string | undefined {
    const { parent } = target;
    if (parent.type === 'VariableDeclarator')
      return parent.init ? this.of(parent.init, depth) : undefined;
    if (parent.type === 'AssignmentExpression') return this.of(parent.right, depth);
    if (parent.type === 'AssignmentPattern') return this.ofTarget(parent, depth);
    return parent.type === 'Property' ? this.ofProperty(parent, depth) : undefined;
  }

  private ofVariable(name: Identifier, depth: number): string | undefined {
    let variable: Scope.Variable | undefined;
    let definition: Scope.Definition | undefined;
    for (
      let scope: Scope.Scope | null = this.source.getScope(name);
      scope && !definition;
      scope = scope.upper
    ) {
      variable = scope.set.get(name.name);
      // An interface of the same name hides no value.
      definition = variable?.defs.find(({ type }) => (type as string) !== 'Type');
    }
    if (!definition) return name.name;
    if (definition.type === 'ImportBinding') return this.ofImport(definition.node as Linked);
    const isReassigned = variable?.references.some((use) => use.isWrite() && !use.init);
    if (definition.type !== 'Variable' || isReassigned) return undefined;
    return this.ofTarget(definition.name as Linked, depth);
  }

  private ofImport(specifier: Linked): string | undefined {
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
