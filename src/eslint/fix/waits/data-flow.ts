import type { Identifier } from 'estree';
import type { Origins } from '../../origins.js';
import {
  type Syntax,
  ancestorsOf,
  asNode,
  asSyntax,
  childrenOf,
  isCallee,
  isFunction,
  lastNameOf,
} from '../../syntax.js';
import { guardsOf, resultsOf } from './control-flow.js';

/** Methods that change the date or the collection that they are called on. */
export const MUTATORS = /^(set\w*|add|subtract|push|unshift)$/;

const withGuards = (value: Syntax): Syntax[] => [
  value,
  ...guardsOf(value, ancestorsOf(value).find(isFunction)),
];

/**
 * Follows values backwards through one file's variables, properties, parameters and results.
 * There are no types, so all properties of one name count as one.
 */
export class DataFlow {
  private readonly byProperty = new Map<string | undefined, Syntax[]>();
  private readonly calls: Syntax[];

  constructor(
    nodes: readonly Syntax[],
    private readonly reads: ReadonlySet<Syntax>,
    private readonly origins: Origins,
  ) {
    this.calls = nodes.filter(({ type }) => type === 'CallExpression');
    for (const node of nodes) {
      const isMember = node.type === 'MemberExpression';
      const values = isMember ? valuesStoredIn(node) : valueOfProperty(node);
      const name = lastNameOf(node);
      if (name === undefined || values.length === 0) continue;
      const isOwnField = node.object?.type === 'ThisExpression';
      const known = this.byProperty.get(name) ?? [];
      this.byProperty.set(name, [...known, ...(isOwnField ? values.flatMap(withGuards) : values)]);
    }
  }

  /**
   * The reads of the time that the expressions' values are computed from.
   * @param throughAwait Whether the result of `await find(now)` counts as computed from `now`.
   */
  readsBehind(expressions: readonly Syntax[], throughAwait = false): Syntax[] {
    const seen = new Set(expressions);
    for (const node of seen) for (const input of this.inputsOf(node, throughAwait)) seen.add(input);
    return [...seen].filter((node) => this.reads.has(node));
  }

  /** The functions of this file that a name, or a member of `this`, refers to. */
  functionsNamedBy(node: Syntax | undefined): Syntax[] {
    if (!node || isFunction(node)) return node ? [node] : [];
    if (node.callee?.property?.name === 'bind') return this.functionsNamedBy(node.callee.object);
    if (node.type === 'Identifier') return this.valuesOfVariable(node).filter(isFunction);
    const isOwn = node.object?.type === 'ThisExpression';
    return isOwn ? this.valuesOfProperty(node).filter(isFunction) : [];
  }

  valuesOfVariable(name: Syntax): Syntax[] {
    const variable = this.origins.variableOf(asNode(name) as Identifier);
    const declared = (variable?.defs ?? []).flatMap((definition) => {
      const [owner, id] = [asSyntax(definition.node), asSyntax(definition.name)];
      if (definition.type === 'FunctionName') return [owner];
      if (id.parent.type === 'Property') return this.valuesOfProperty(id.parent);
      return definition.type === 'Parameter' ? this.argumentsFor(id, owner) : [];
    });
    const assigned = (variable?.references ?? []).flatMap(({ identifier, writeExpr, init }) => {
      const use = asSyntax(identifier);
      if (init) return writeExpr && use.parent.type !== 'Property' ? [asSyntax(writeExpr)] : [];
      return valuesStoredIn(use).flatMap(withGuards);
    });
    return [...declared, ...assigned];
  }

  private valuesOfProperty(node: Syntax): Syntax[] {
    return this.byProperty.get(lastNameOf(node)) ?? [];
  }

  private argumentsFor(parameter: Syntax, fn: Syntax): Syntax[] {
    const index = fn.params?.findIndex((each) => (each.left ?? each) === parameter) ?? -1;
    const name = fn.id?.name ?? lastNameOf(fn.parent.id ?? fn.parent);
    return this.calls
      .filter(({ callee }) => name !== undefined && callee && lastNameOf(callee) === name)
      .flatMap((call) => call.arguments?.[index] ?? []);
  }

  private inputsOf(node: Syntax, throughAwait: boolean): Syntax[] {
    if (isFunction(node)) return resultsOf(node);
    switch (node.type) {
      case 'Identifier':
        return this.valuesOfVariable(node);
      case 'ObjectExpression':
        // Its properties are found by name, where they are used.
        return [];
      case 'MemberExpression': {
        const { object, computed } = node;
        // `rows.length` is not a time, but `date.getTime()` and `now.diff(start).seconds` are.
        const usesObject =
          computed ||
          isCallee(node) ||
          /Milli|seconds$|^Now$/.test(lastNameOf(node) ?? '') ||
          object?.callee;
        return [...this.valuesOfProperty(node), ...(object && usesObject ? [object] : [])];
      }
      case 'CallExpression':
        if (node.parent.type === 'AwaitExpression' && !throughAwait) {
          return this.functionsNamedBy(node.callee);
        }
    }
    return childrenOf(node);
  }
}

function valueOfProperty({ key, value, parent, type }: Syntax): Syntax[] {
  return type !== 'Program' && key && value && parent.type !== 'ObjectPattern' ? [value] : [];
}

/** The `value` of `target = value`, `target[key] = value` and `target.set(key, value)`. */
function valuesStoredIn(target: Syntax): Syntax[] {
  const { parent } = target;
  if (parent.type === 'AssignmentExpression') {
    return parent.left === target && parent.right ? [parent.right] : [];
  }
  if (parent.object !== target) return [];
  if (parent.computed) return valuesStoredIn(parent);
  const isMutated = isCallee(parent) && MUTATORS.test(lastNameOf(parent) ?? '');
  return isMutated ? (parent.parent.arguments ?? []) : [];
}
