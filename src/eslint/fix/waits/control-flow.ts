// Which conditions decide whether a piece of code runs.
import { type Syntax, ancestorsOf, isFunction, nodesIn } from '../../syntax.js';

export const isLoop = ({ type }: Syntax): boolean => /^(While|DoWhile|For\w*)Statement$/.test(type);
export const isWithin = (node: Syntax, { range }: Syntax): boolean =>
  node.range[0] >= range[0] && node.range[1] <= range[1];

const isJump = ({ type }: Syntax): boolean => /^(Return|Throw|Break|Continue)Statement$/.test(type);

/** The nodes of a function or a statement, without those of the functions nested in it. */
export function ownNodesOf(root: Syntax): Syntax[] {
  return [...nodesIn(root, (node) => node === root || !isFunction(node))];
}

/** The conditions inside `boundary` that decide whether `node` is reached. */
export function guardsOf(node: Syntax, boundary: Syntax | undefined): Syntax[] {
  const guards: Syntax[] = [];
  let child = node;
  for (const parent of ancestorsOf(node)) {
    if (child === boundary) break;
    const test = parent.type === 'LogicalExpression' ? parent.left : parent.test;
    const condition = test ?? parent.discriminant;
    if (condition && condition !== child && !isLoop(parent)) guards.push(condition);
    const siblings = parent.type === 'BlockStatement' ? (parent.body as Syntax[]) : [];
    for (const earlier of siblings.slice(0, siblings.indexOf(child))) {
      const mayJump = earlier.type === 'IfStatement' && ownNodesOf(earlier).some(isJump);
      if (mayJump && earlier.test) guards.push(earlier.test);
    }
    child = parent;
  }
  return guards;
}

/** What a function returns, and the conditions that choose among its `return` statements. */
export function resultsOf(fn: Syntax): Syntax[] {
  const body = fn.body as Syntax | null;
  if (body?.type !== 'BlockStatement') return body ? [body] : [];
  return ownNodesOf(fn)
    .filter(({ type }) => type === 'ReturnStatement')
    .flatMap((exit) => [...(exit.argument ? [exit.argument] : []), ...guardsOf(exit, fn)]);
}

/** Whether a `catch` inside `boundary` receives what `node` throws. */
export function isCaught(node: Syntax, boundary: Syntax): boolean {
  return ancestorsOf(node).some(
    (each) => each.handler && isWithin(each, boundary) && node.range[1] <= each.handler.range[0],
  );
}

/** The `break`, `return` and `throw` statements that leave a loop. */
export function exitsOf(loop: Syntax): Syntax[] {
  return ownNodesOf(loop).filter((node) => {
    if (node.type === 'ThrowStatement') return !isCaught(node, loop);
    if (node.type !== 'BreakStatement') return node.type === 'ReturnStatement';
    const target = ancestorsOf(node).find((each) =>
      node.label
        ? each.label?.name === node.label.name
        : isLoop(each) || each.type === 'SwitchStatement',
    );
    return target !== undefined && isWithin(loop, target);
  });
}
