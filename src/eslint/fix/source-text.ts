import type { SourceCode } from 'eslint';
import { type Edit, type Syntax, asNode } from '../syntax.js';

/** A token or a comment. */
export type Token = Pick<Syntax, 'type' | 'range' | 'loc'> & { readonly value: string };

/** A file's text and tokens, and its indentation and line endings. */
export class SourceText {
  readonly tokens: readonly Token[];
  readonly comments: readonly Token[];
  readonly newline: string;

  constructor(readonly code: SourceCode) {
    this.tokens = code.ast.tokens;
    this.comments = code.getAllComments() as Token[];
    this.newline = code.text.includes('\r\n') ? '\r\n' : '\n';
  }

  textOf({ range }: Pick<Syntax, 'range'>): string {
    return this.code.text.slice(...range);
  }

  before(item: Syntax | Token): Token {
    return this.code.getTokenBefore(asNode(item as Syntax)) as Token;
  }

  after(item: Syntax | Token): Token {
    return this.code.getTokenAfter(asNode(item as Syntax)) as Token;
  }

  /** The names that are written within a node. */
  namesIn(node: Syntax): Set<string> {
    const [start, end] = node.range;
    const within = this.tokens.filter(({ range }) => range[0] >= start && range[1] <= end);
    return new Set(within.map(({ value }) => value));
  }

  indentOf({ loc }: Syntax | Token): string {
    return /^\s*/.exec(this.code.lines[loc.start.line - 1] ?? '')?.[0] ?? '';
  }

  /** Where an item ends, with any comment that follows it on its line. */
  endWithComments(item: Syntax | Token): number {
    const comments = this.code.getCommentsAfter(asNode(item as Syntax)) as Token[];
    return (comments.findLast(({ loc }) => loc.start.line === item.loc.end.line) ?? item).range[1];
  }

  rangeOfArgument(argument: Syntax): readonly [number, number] {
    let [first, last]: [Syntax | Token, Syntax | Token] = [argument, argument];
    const callEnd = argument.parent.range[1];
    while (this.before(first).value === '(' && this.after(last).value === ')') {
      if (this.after(last).range[1] === callEnd) break;
      [first, last] = [this.before(first), this.after(last)];
    }
    return [first.range[0], last.range[1]];
  }

  /** Joins edits into one. Insertions at the same position keep their order. */
  merge(edits: readonly Edit[]): Edit {
    const sorted = edits.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
    const start = sorted[0]?.[0] ?? 0;
    let [end, text] = [start, ''];
    for (const [from, to, replacement] of sorted) {
      text += this.code.text.slice(end, from) + replacement;
      end = Math.max(end, to);
    }
    return [start, end, text];
  }
}

/** The first of `name`, `fallback`, `fallback2` and so on that is free. */
export function freeName(
  name: string,
  fallback: string,
  isTaken: (name: string) => boolean,
): string {
  let candidate = name;
  for (let count = 1; isTaken(candidate); count++)
    candidate = count > 1 ? `${fallback}${count}` : fallback;
  return candidate;
}
