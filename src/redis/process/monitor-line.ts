// A line of MONITOR: +1700000000.123456 [0 127.0.0.1:50000] "SET" "key" "value"

export interface Command {
  /** When Redis ran it, in epoch milliseconds with a fraction. */
  readonly at: number;
  readonly db: number;
  /** In lower case. */
  readonly name: string;
  /** Each has one character for each byte. Read on demand, since a value can be large. */
  args(): string[];
}

const ESCAPE = /\\(?:x(..)|(.))/g;
const CONTROLS: Record<string, string> = { n: '\n', r: '\r', t: '\t', a: '\x07', b: '\b' };

export function isFromScript(line: string): boolean {
  return line.startsWith('lua]', line.indexOf(' ', line.indexOf('[')) + 1);
}

export function readCommand(line: string): Command {
  const nameStart = line.indexOf('] "') + 3;
  const nameEnd = line.indexOf('"', nameStart);
  const dbStart = line.indexOf('[') + 1;
  return {
    at: Number(line.slice(0, dbStart - 2)) * 1000,
    db: Number(line.slice(dbStart, line.indexOf(' ', dbStart))),
    name: line.slice(nameStart, nameEnd).toLowerCase(),
    args: () => readQuoted(line, nameEnd + 1),
  };
}

function readQuoted(line: string, from: number): string[] {
  const words: string[] = [];
  let opening = line.indexOf('"', from);
  while (opening !== -1) {
    const closing = closingQuote(line, opening);
    words.push(unescape(line.slice(opening + 1, closing)));
    opening = line.indexOf('"', closing + 1);
  }
  return words;
}

function closingQuote(line: string, opening: number): number {
  let index = opening + 1;
  while (index < line.length && line[index] !== '"') index += line[index] === '\\' ? 2 : 1;
  return index;
}

function unescape(word: string): string {
  if (!word.includes('\\')) return word;
  return word.replace(ESCAPE, (_, hex: string | undefined, character: string) => {
    if (hex !== undefined) return String.fromCharCode(parseInt(hex, 16));
    return CONTROLS[character] ?? character;
  });
}
