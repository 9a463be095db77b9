import type { Identifier } from 'estree';
import type { Origins } from '../origins.js';
import { type Syntax, asNode, itemsOf } from '../syntax.js';
import { nameOf } from './members.js';

/** A clock that a class already has. */
export interface InjectedClock {
  readonly name: string;
  /** It is assigned in the constructor's body, or injected as a property after that. */
  readonly isLate: boolean;
  readonly mayBeAbsent: boolean;
  /** Whoever calls the constructor has to pass it. */
  readonly isRequired: boolean;
}

/** The identifier of a parameter, whatever modifier or default it has. */
function bare(parameter: Syntax): Syntax {
  const inner = parameter.parameter ?? parameter;
  return inner.left ?? inner;
}

export function findInjectedClock(
  members: Syntax[],
  constructor: Syntax | undefined,
  origins: Origins,
): InjectedClock | undefined {
  const isOurs = (node: Syntax | undefined, ...names: string[]): boolean => {
    const [from, name = ''] =
      (node?.type === 'Identifier' ? origins.importOf(asNode(node) as Identifier) : undefined) ??
      [];
    return from === 'nestjs-clock' && names.includes(name);
  };
  const isTyped = (node: Syntax): boolean =>
    isOurs(node.typeAnnotation?.typeAnnotation?.typeName, 'Clock');
  const calls = ({ decorators = [] }: Syntax): (Syntax | undefined)[] =>
    decorators.map(({ expression }) => expression);
  const namesAnotherToken = (node: Syntax): boolean =>
    calls(node).some((call) => call?.arguments?.some((token) => !isOurs(token, 'CLOCK', 'Clock')));

  const parameters = (constructor?.value?.params ?? []).filter(
    (parameter) => isTyped(bare(parameter)) && !namesAnotherToken(parameter),
  );
  for (const parameter of parameters) {
    const { name = '', optional = false } = bare(parameter);
    const isRequired = !optional && !(parameter.parameter ?? parameter).right;
    if (parameter.parameter) return { name, isLate: false, mayBeAbsent: optional, isRequired };
    const field = itemsOf(constructor?.value).find(
      ({ expression }) =>
        expression?.right?.name === name && expression.left?.object?.type === 'ThisExpression',
    )?.expression?.left?.property;
    const stored = field?.type === 'PrivateIdentifier' ? `#${field.name ?? ''}` : field?.name;
    if (stored !== undefined)
      return { name: stored, isLate: true, mayBeAbsent: optional, isRequired };
  }
  const field = members.find(
    (member) =>
      !member.static && isTyped(member) && calls(member).length > 0 && !namesAnotherToken(member),
  );
  return (
    field && {
      name: nameOf(field) ?? '',
      isLate: true,
      mayBeAbsent: field.optional ?? false,
      isRequired: false,
    }
  );
}
