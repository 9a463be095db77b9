import { type Syntax, calleeNameOf, isCallee, lastNameOf, nodesIn } from '../../syntax.js';
import { guardsOf, isWithin, ownNodesOf } from './control-flow.js';
import { type DataFlow, MUTATORS } from './data-flow.js';

/** As in `day < new Date()`, where each round moves `day`. Such a loop ends on a paused clock too. */
export function isCounter(condition: Syntax, loop: Syntax, flow: DataFlow): boolean {
  const parts = [...nodesIn(condition)];
  if (parts.some(({ operator = '' }) => ['||', '&&', '+', '-'].includes(operator))) return false;
  return ownNodesOf(loop).some((step) => {
    const name = nameSteppedBy(step);
    if (name === undefined || !parts.some((part) => part.name === name)) return false;
    const isConditional = guardsOf(step, loop).some(({ parent }) => isWithin(step, parent));
    const operands = step.right ? [step.right] : (step.arguments ?? []);
    const called = [...nodesIn(step)].flatMap(({ callee }) => flow.functionsNamedBy(callee));
    const addsTime = flow
      .readsBehind(operands)
      .some((read) => [loop.body as Syntax, ...called].some((code) => isWithin(read, code)));
    return !isConditional && !addsTime;
  });
}

/** As in `Date.now() - start > 200`, where `start` was read before the loop. */
export function isTimeBudget(condition: Syntax, loop: Syntax, flow: DataFlow): boolean {
  const variables = [...nodesIn(condition)].filter(
    ({ type, parent }) =>
      type === 'Identifier' && (parent.type !== 'MemberExpression' || isCallee(parent)),
  );
  const isReadBefore = flow.readsBehind(variables).some((read) => !isWithin(read, loop));
  return isReadBefore && flow.readsBehind([condition]).some((read) => isWithin(read, loop));
}

/** The `day` of `day++`, `day += 1`, `day = next(day)` and `day.add(1)`. */
function nameSteppedBy(step: Syntax): string | undefined {
  const { type, callee, left, right, argument, operator, parent } = step;
  if (callee?.object && MUTATORS.test(calleeNameOf(step))) {
    return parent.type === 'MemberExpression' ? undefined : lastNameOf(callee.object);
  }
  if (type === 'UpdateExpression' && argument) return lastNameOf(argument);
  if (type !== 'AssignmentExpression' || !left || !right) return undefined;
  const name = lastNameOf(left);
  const usesOldValue = operator !== '=' || [...nodesIn(right)].some((node) => node.name === name);
  return usesOldValue ? name : undefined;
}
