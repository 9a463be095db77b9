// Puts a file's own words into a warning, as code that can be pasted.

const LONGEST_LABEL = 60;

/** The start of a value: one line, short, and cut before what could be a card number. */
export function labelOf(value: string): string {
  const [line = ''] = value.slice(0, LONGEST_LABEL).split('\n', 1);
  return line.replace(/(\p{N}\P{N}*){12}.*/su, '');
}

/** A string literal. Control characters and markup are escaped, and other scripts are kept. */
export function literal(text: string): string {
  const escaped = text
    .replace(/['\\]/g, '\\$&')
    .replace(/[\p{C}\u2028\u2029<>&]/gu, (char) => `\\u{${char.codePointAt(0)?.toString(16)}}`);
  return `'${escaped}'`;
}

/** The code that reads a field in `classify`. */
export function fieldCode(key: string): string {
  return /^[a-z_]\w*$/i.test(key) ? `fields.${key}` : `fields[${literal(key)}]`;
}

/** The code that is true when `subject` is one of the values. */
export function oneOfCode(subject: string, values: readonly string[]): string {
  return testCode(subject, values, { not: '', equals: '===' });
}

export function noneOfCode(subject: string, values: readonly string[]): string {
  return testCode(subject, values, { not: '!', equals: '!==' });
}

function testCode(
  subject: string,
  values: readonly string[],
  { not, equals }: { not: string; equals: string },
): string {
  const labels = [...new Set(values.map(labelOf))];
  const list = labels.map(literal).join(', ');
  const text = values.includes('') ? `(${subject} ?? '')` : subject;
  if (values.some((value) => labelOf(value) !== value)) {
    const startsWith = `${subject}?.startsWith(start)`;
    const test = labels.includes('') ? `(start ? ${startsWith} : !${subject})` : startsWith;
    return `${not}[${list}].some((start) => ${test})`;
  }
  return labels.length === 1 ? `${text} ${equals} ${list}` : `${not}[${list}].includes(${text})`;
}

/** The first few values, for a sentence. */
export function examplesOf(values: readonly string[]): string {
  const labels = [...new Set(values.map(labelOf))];
  return labels.slice(0, 3).map(literal).join(', ') + (labels.length > 3 ? ' and others' : '');
}
