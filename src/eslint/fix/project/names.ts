import { type Syntax, lastNameOf } from '../../syntax.js';

const WRAPPER =
  /^(Chain|Parenthesized|TS(As|Satisfies|NonNull|Instantiation))Expression$|^TS(TypeAssertion|ClassImplements)$/;

/** An expression without its casts and parentheses. */
export function unwrapped(node: Syntax): Syntax {
  return WRAPPER.test(node.type) && node.expression ? unwrapped(node.expression) : node;
}

/** The `b` of `b` and `a.b`, or else an empty string. */
export function nameIn(expression: Syntax | null | undefined): string {
  if (!expression) return '';
  const node = unwrapped(expression);
  if (node.type === 'TSQualifiedName') return nameIn(node.right);
  const isName = node.type === 'Identifier' || node.type === 'MemberExpression';
  return (isName ? lastNameOf(node) : undefined) ?? '';
}
