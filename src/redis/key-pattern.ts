// Redis's glob patterns, for JavaScript and for Lua. Redis matches bytes, so a key or a pattern is
// held here as a string with one character for each byte.

/** A star, or the bytes that may stand at one place. */
type Part = '*' | readonly number[];

const ALL_BYTES = Array.from({ length: 256 }, (_, byte) => byte);
const GLOB_PART = /\*+|\[(\^?)((?:\\.|[^\]])*)\]?|\\?(.)/gs;
const CLASS_MEMBER = /\\(.)|(.)-(.)|(.)/gs;

/** Tests keys that have one character for each byte. */
export function keyMatcher(patterns: readonly string[]): RegExp {
  const escape = (byte: number): string => `\\x${byte.toString(16).padStart(2, '0')}`;
  const sources = patterns.map((pattern) => translate(pattern, escape));
  return new RegExp(sources.join('|'), 's');
}

/** The source of a Lua list of Lua patterns. It holds only digits of the user's text. */
export function luaPatterns(patterns: readonly string[]): string {
  const literals = patterns.map((pattern) => {
    const bytes = [...Buffer.from(translate(pattern, escapeForLua), 'latin1')];
    return `'${bytes.map((byte) => `\\${byte}`).join('')}'`;
  });
  return `{ ${literals.join(', ')} }`;
}

/** Some key that the pattern matches. */
export function sampleKey(pattern: string): Buffer {
  const letter = 'x'.charCodeAt(0);
  const bytes = partsOf(pattern).map((part) => {
    return part === '*' || part.includes(letter) ? letter : (part[0] ?? letter);
  });
  return Buffer.from(bytes);
}

/** The two languages differ only in how a byte is escaped. */
function translate(pattern: string, escape: (byte: number) => string): string {
  const sources = partsOf(pattern).map((part) => {
    if (part === '*') return '.*';
    if (part.length === ALL_BYTES.length) return '.';
    // Lua has no empty class.
    if (part.length === 0) return `[^${ALL_BYTES.map(escape).join('')}]`;
    return `[${part.map(escape).join('')}]`;
  });
  return `^${sources.join('')}$`;
}

function escapeForLua(byte: number): string {
  if (byte === 0) return '%z';
  const character = String.fromCharCode(byte);
  return '%^]-'.includes(character) ? `%${character}` : character;
}

function partsOf(pattern: string): Part[] {
  const bytes = Buffer.from(pattern).toString('latin1');
  return [...bytes.matchAll(GLOB_PART)].map(([text, negation, members = '', literal]) => {
    if (text.startsWith('*')) return '*';
    if (text === '?') return ALL_BYTES;
    if (literal !== undefined) return [literal.charCodeAt(0)];
    const listed = bytesIn(members);
    return ALL_BYTES.filter((byte) => listed.has(byte) !== (negation === '^'));
  });
}

function bytesIn(members: string): Set<number> {
  const bytes = new Set<number>();
  for (const [, escaped, from, to, plain] of members.matchAll(CLASS_MEMBER)) {
    const first = (from ?? escaped ?? plain ?? '').charCodeAt(0);
    const last = to?.charCodeAt(0) ?? first;
    for (let byte = Math.min(first, last); byte <= Math.max(first, last); byte++) bytes.add(byte);
  }
  return bytes;
}
