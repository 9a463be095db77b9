import type { Node } from 'estree';

/** A node of any parser's tree, with the members that the fix reads, TypeScript's included. */
export interface Syntax {
  readonly type: string;
  readonly range: [number, number];
  readonly loc: {
    readonly start: { line: number; column: number };
    readonly end: { line: number };
  };
  readonly parent: Syntax;
  readonly name?: string;
  readonly kind?: string;
  readonly importKind?: string;
  readonly static?: boolean;
  readonly abstract?: boolean;
  readonly computed?: boolean;
  readonly optional?: boolean;
  readonly async?: boolean;
  readonly await?: boolean;
  readonly operator?: string;
  readonly test?: Syntax | null;
  readonly discriminant?: Syntax | null;
  readonly argument?: Syntax | null;
  readonly label?: Syntax | null;
  readonly handler?: Syntax | null;
  readonly properties?: Syntax[];
  readonly id?: Syntax | null;
  readonly key?: Syntax;
  readonly value?: Syntax | null;
  readonly left?: Syntax;
  readonly right?: Syntax;
  readonly init?: Syntax | null;
  readonly object?: Syntax;
  readonly property?: Syntax;
  readonly callee?: Syntax;
  readonly expression?: Syntax;
  readonly parameter?: Syntax;
  readonly superClass?: Syntax | null;
  readonly typeAnnotation?: Syntax | null;
  readonly typeName?: Syntax;
  readonly body?: Syntax | Syntax[] | null;
  readonly params?: Syntax[];
  readonly arguments?: Syntax[];
  readonly decorators?: Syntax[];
  readonly consequent?: Syntax;
  readonly alternate?: Syntax | null;
  readonly elements?: (Syntax | null)[];
  readonly implements?: Syntax[];
  readonly declaration?: Syntax | null;
  readonly source?: Syntax | null;
  readonly local?: Syntax;
  readonly imported?: Syntax;
  readonly exported?: Syntax | null;
}

const NOT_CHILDREN = new Set(['parent', 'tokens', 'comments']);

export const asSyntax = (node: object): Syntax => node as Syntax;
export const asNode = (syntax: Syntax): Node => syntax as unknown as Node;

/** The statements of a block, or the members of a class's body. */
export function itemsOf(owner: Syntax | null | undefined): Syntax[] {
  return ((owner?.body as Syntax | null | undefined)?.body as Syntax[] | undefined) ?? [];
}

export function childrenOf(node: Syntax): Syntax[] {
  const children = Object.entries(node)
    .filter(([key]) => !NOT_CHILDREN.has(key))
    .flatMap(([, value]) => value as unknown);
  return children.filter(
    (child): child is Syntax => typeof (child as Partial<Syntax> | null)?.type === 'string',
  );
}

/** Every node from `root` down, without the children of those that `enters` rejects. */
export function* nodesIn(
  root: Syntax,
  enters: (node: Syntax) => boolean = () => true,
): Generator<Syntax> {
  yield root;
  if (enters(root)) for (const child of childrenOf(root)) yield* nodesIn(child, enters);
}

/** From the node's parent up to the program. */
export function ancestorsOf(node: Syntax): Syntax[] {
  return node.type === 'Program' ? [] : [node.parent, ...ancestorsOf(node.parent)];
}

export function isFunction({ type }: Syntax): boolean {
  return /^(Arrow)?Function(Expression|Declaration)$/.test(type);
}

/** The `b` of `b`, `a.b` and `{ b: 1 }`. */
export function lastNameOf({ name, property, key, computed }: Syntax): string | undefined {
  return computed ? undefined : (name ?? property?.name ?? key?.name);
}

export const isCall = ({ type }: Syntax): boolean => type === 'CallExpression';

/** The `b` of `b()` and `a.b()`, or else an empty string. */
export const calleeNameOf = ({ callee }: Syntax): string => (callee && lastNameOf(callee)) ?? '';

export function isCallee(node: Syntax): boolean {
  return node.parent.type === 'CallExpression' && node.parent.callee === node;
}

/** Replaces a range of the source with text. An empty range inserts. */
export type Edit = readonly [start: number, end: number, text: string];

export const replace = ({ range }: Syntax, text: string): Edit => [range[0], range[1], text];
export const insertAt = (position: number, text: string): Edit => [position, position, text];

export function textOfLiteral(literal: Syntax): string {
  return String((literal as { value: unknown }).value);
}
