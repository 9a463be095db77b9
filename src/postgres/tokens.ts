// PostgreSQL's lexical rules, as far as they tell code from strings, quoted names and comments.

export interface Token {
  readonly kind: 'word' | 'quoted name' | 'string' | 'number' | 'sign';
  /** A word in lower case, or a name or string without its quotes. Escapes stay as written. */
  readonly value: string;
  readonly start: number;
  readonly end: number;
}

type Rule = readonly [kind: Token['kind'] | 'blank', pattern: RegExp];

/** The first that matches wins. The group `value` is the part between the quotes. */
const RULES: readonly Rule[] = [
  ['blank', /[ \t\n\r\f\v]+|--[^\n\r]*/y],
  // A string goes on after a line break, and keeps its backslash escapes there.
  ['string', /e'(?<value>(?:[^'\\]|\\.|''|'[ \t]*[\n\r]\s*')*)'/isy],
  ['string', /'(?<value>(?:[^']|'')*)'/y],
  ['string', /(?<tag>\$(?:[A-Za-z_\x80-\uffff][\w\x80-\uffff]*)?\$)(?<value>.*?)\k<tag>/sy],
  ['quoted name', /"(?<value>(?:[^"]|"")*)"/y],
  ['word', /[A-Za-z_\x80-\uffff][\w$\x80-\uffff]*/y],
  ['number', /\d+/y],
  ['sign', /::|\.\.|./sy],
];

/** The tokens of SQL or PL/pgSQL, without blanks and comments. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  let position = 0;
  while (position < text.length) {
    position = text.startsWith('/*', position)
      ? endOfComment(text, position)
      : readToken(text, position, tokens);
  }
  return tokens;
}

/** Adds the token at `start`, unless it is blank, and returns where it ends. */
function readToken(text: string, start: number, tokens: Token[]): number {
  for (const [kind, pattern] of RULES) {
    pattern.lastIndex = start;
    const match = pattern.exec(text);
    if (!match) continue;
    const end = pattern.lastIndex;
    const value = match.groups?.value ?? match[0].toLowerCase();
    if (kind !== 'blank') tokens.push({ kind, value, start, end });
    return end;
  }
  return text.length;
}

/** Block comments nest. */
function endOfComment(text: string, start: number): number {
  let depth = 0;
  for (const match of text.slice(start).matchAll(/\/\*|\*\//g)) {
    depth += match[0] === '/*' ? 1 : -1;
    if (depth === 0) return start + match.index + 2;
  }
  return text.length;
}
