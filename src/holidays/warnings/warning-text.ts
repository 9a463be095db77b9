// Puts a file's own words into a warning.

const LONGEST_LABEL = 60;
/** Enough for the states of most countries. */
const MOST_COUNTED_VALUES = 20;

/** The start of a value: one line, short, and cut before what could be a card number. */
export function labelOf(value: string): string {
  const [line = ''] = value.slice(0, LONGEST_LABEL).split('\n', 1);
  return line.replace(/(\p{N}\P{N}*){12}.*/su, '');
}

/** In quotes. Control characters and markup are escaped, and other scripts are kept. */
export function literal(text: string): string {
  const escaped = text
    .replace(/['\\]/g, '\\$&')
    .replace(/[\p{C}\u2028\u2029<>&]/gu, (char) => `\\u{${char.codePointAt(0)?.toString(16)}}`);
  return `'${escaped}'`;
}

/** The first few values, for a sentence. */
export function examplesOf(values: readonly string[]): string {
  const labels = [...new Set(values.map(labelOf))];
  return listOf(labels.map(literal), 3);
}

/** Such as `'Public' (9), 'Season' (4)`, the most used first. Values that are cut alike count as one. */
export function countsOf(values: ReadonlyMap<string, { readonly entries: number }>): string {
  const counts = new Map<string, number>();
  for (const [value, { entries }] of values) {
    const label = labelOf(value) === value ? value : `${labelOf(value)}…`;
    counts.set(label, (counts.get(label) ?? 0) + entries);
  }
  const mostUsedFirst = [...counts].sort(([, a], [, b]) => b - a);
  const items = mostUsedFirst.map(([label, count]) => `${literal(label)} (${count})`);
  return listOf(items, MOST_COUNTED_VALUES);
}

function listOf(items: readonly string[], most: number): string {
  return items.slice(0, most).join(', ') + (items.length > most ? ' and others' : '');
}
