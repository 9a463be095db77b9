// Finds the classes that a file builds without Nest's injector.
import { type Syntax, isCall, isFunction, nodesIn } from '../../syntax.js';
import { nameIn, unwrapped } from './names.js';

/** The keys under which a module names classes for Nest to create. */
const NEST_KEYS = /^(providers|controllers|exports|imports|inject|provide|useClass|useExisting)$/;
/** Functions that take a class to have Nest find its instance. */
const NEST_LOOKUPS = /^(get|resolve|forwardRef)$/;
const CLASS_TYPE_NODES = /^TS(ConstructorType|ConstructSignatureDeclaration|TypeQuery)$/;
const CLASS_TYPE_NAMES = /^(Type|Class\w*|\w*Constructor)$/;

type Part = Syntax | null | undefined;

/** What one file builds, by the names in that file. */
export interface HandBuilt {
  readonly classes: ReadonlySet<string>;
  /** Its functions that may build a class which their caller passes in. */
  readonly factories: ReadonlySet<string>;
  /** The names that it passes to functions, one of which may be a factory. */
  readonly passed: readonly (readonly [callee: string, argument: string])[];
}

/**
 * @param declared The file's own classes.
 * @param imported The names that it imports.
 */
export function handBuiltIn(
  nodes: readonly Syntax[],
  declared: readonly string[],
  imported: readonly string[],
): HandBuilt {
  const known = new Set([...declared, ...imported]);
  const classes = new Set<string>();
  let buildsFromVariable = false;
  for (const node of nodes) {
    const built = classBuiltBy(node);
    if (!built) continue;
    classes.add(nameIn(built));
    if (isOwnClass(unwrapped(built))) for (const name of declared) classes.add(name);
    else if (!isFixedName(built, known)) buildsFromVariable = true;
  }
  const passed = nodes.filter(isCall).flatMap(namesPassedBy);
  if (!buildsFromVariable) return { classes, factories: new Set(), passed };

  // With `new Handler()` or `new handlers[kind]()`, any class used as a value may be the one.
  const forNest = new Set(nodes.flatMap(valuesForNestIn));
  for (const value of nodes.flatMap(valuesIn)) {
    if (!forNest.has(value)) classes.add(nameIn(value));
  }
  return { classes, factories: new Set(nodes.flatMap(factoryNamedBy)), passed };
}

/** The `A` of `new A()`, `Reflect.construct(A)` and `Object.create(A.prototype)`. */
function classBuiltBy(node: Syntax): Part {
  if (node.type === 'NewExpression') return node.callee;
  if (!isCall(node)) return undefined;
  const [first, second] = node.arguments ?? [];
  const ownerOf = (prototype: Part): Part =>
    prototype && nameIn(prototype) === 'prototype' ? unwrapped(prototype).object : undefined;
  switch (`${nameIn(node.callee?.object)}.${nameIn(node.callee)}`) {
    case 'Reflect.construct':
      return first;
    case 'Object.create':
      return ownerOf(first);
    case 'Object.setPrototypeOf':
      return ownerOf(second);
    default:
      return undefined;
  }
}

/** `this` in a static member, or `this.constructor`. */
function isOwnClass(node: Syntax): boolean {
  const owner = nameIn(node) === 'constructor' && node.object ? unwrapped(node.object) : node;
  return owner.type === 'ThisExpression';
}

/** A declared, imported or global name, or a member of one. */
function isFixedName(expression: Syntax, known: ReadonlySet<string>): boolean {
  const { type, name = '', object, computed } = unwrapped(expression);
  if (type === 'Identifier') return known.has(name) || name in globalThis;
  return object !== undefined && !computed && isFixedName(object, known);
}

function namesPassedBy(call: Syntax): [callee: string, argument: string][] {
  return (call.arguments ?? []).map((argument) => [nameIn(call.callee), nameIn(argument)]);
}

/** The expressions that a node stores, passes on or gives back. */
function valuesIn(node: Syntax): Part[] {
  switch (node.type) {
    case 'VariableDeclarator':
      return [node.init];
    case 'AssignmentExpression':
    case 'AssignmentPattern':
      return [node.right];
    case 'LogicalExpression':
      return [node.left, node.right];
    case 'ConditionalExpression':
      return [node.consequent, node.alternate];
    case 'Property':
    case 'PropertyDefinition':
      return [node.value, node.right];
    case 'ArrayExpression':
      return node.elements ?? [];
    case 'CallExpression':
    case 'NewExpression':
      return node.arguments ?? [];
    case 'ReturnStatement':
    case 'YieldExpression':
      return [node.argument];
    case 'ArrowFunctionExpression':
      return [node.body as Syntax];
    default:
      return [];
  }
}

/** The expressions with which a node names a class for Nest to create or to find. */
function valuesForNestIn(node: Syntax): Part[] {
  if (node.type === 'Property' && NEST_KEYS.test(nameIn(node.key))) {
    return withInnerValues(node.value);
  }
  const isLookup = isCall(node) && NEST_LOOKUPS.test(nameIn(node.callee));
  const call = node.type === 'Decorator' ? node.expression : isLookup ? node : undefined;
  const args = call?.arguments ?? [];
  return args.flatMap((argument) => [argument, argument.body as Part]);
}

/** A value, with the items of a list and the branches of a choice. */
function withInnerValues(value: Part): Part[] {
  if (!value) return [];
  const holdsValues = /^(Array|Conditional|Logical)Expression$/.test(value.type);
  return holdsValues ? valuesIn(value).flatMap(withInnerValues) : [value];
}

/** The name of a function with a parameter whose type is a class, as in `make(kind: Type<T>)`. */
function factoryNamedBy(node: Syntax): string[] {
  const fn = [node, node.init, node.value].find((each) => each && isFunction(each));
  const parts = (fn?.params ?? []).flatMap((parameter) => [...nodesIn(parameter)]);
  const takesClass = parts.some(
    ({ type, typeName }) => CLASS_TYPE_NODES.test(type) || CLASS_TYPE_NAMES.test(nameIn(typeName)),
  );
  const name = nameIn(node.id ?? node.key);
  return takesClass && name !== '' ? [name] : [];
}
