// Which members of a class could run without their instance's clock.
import { type Syntax, isCallee, nodesIn, textOfLiteral } from '../syntax.js';

const FUNCTION = /^(Arrow)?FunctionExpression$/;

export function nameOf({ key, computed }: Syntax): string | undefined {
  return computed || !key ? undefined : (key.name ?? textOfLiteral(key));
}

/** A field whose initializer runs before the constructor's parameters are stored. */
export function isEagerField({ type, value, static: isStatic }: Syntax): boolean {
  return (
    type !== 'MethodDefinition' && !isStatic && Boolean(value) && !FUNCTION.test(value?.type ?? '')
  );
}

/** The members that code names on `this`. `undefined` means `this` itself, or a computed name. */
function usesOfThis(code: Syntax): (string | undefined)[] {
  return [...nodesIn(code)]
    .filter(({ type }) => type === 'ThisExpression')
    .map((node) =>
      node.parent.object === node && !node.parent.computed ? node.parent.property?.name : undefined,
    );
}

/** The members reachable from `starts`, or from a base class's calls of the members `named`. */
export function membersReached(members: Syntax[], starts: Syntax[], named: string[]): Set<Syntax> {
  const called = (name: string | undefined): Syntax[] =>
    members.filter(
      (member) => member.kind !== 'constructor' && (name === undefined || nameOf(member) === name),
    );
  const reached = new Set([...starts, ...named.flatMap(called)]);
  for (const { value } of reached) {
    for (const member of value ? usesOfThis(value).flatMap(called) : []) reached.add(member);
  }
  return reached;
}

/** As in `rows.map(this.toDto)`, which works only while the method does not use `this`. */
export function isPassedUnbound(method: Syntax, program: Syntax): boolean {
  if (method.kind !== 'method' || !method.value || usesOfThis(method.value).length > 0)
    return false;
  const name = nameOf(method);
  return [...nodesIn(program)].some((node) => {
    if (node.type === 'Property') {
      return node.parent.parent.init?.type === 'ThisExpression' && nameOf(node) === name;
    }
    if (node.type !== 'MemberExpression' || node.property?.name !== name) return false;
    if (node.object?.property?.name === 'prototype') return true;
    const isOwn = node.object?.type === 'ThisExpression';
    if (!isOwn || isCallee(node)) return false;
    const use = node.parent.property?.name;
    const isBound = use === 'bind' && node.parent.parent.arguments?.[0]?.type === 'ThisExpression';
    return !isBound && use !== 'name';
  });
}
