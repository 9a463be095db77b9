// Finds polling loops in the text of the files that are not being linted.
const SLEEP = String.raw`(?:[sS]leep|delay|wait|setTimeout)\(`;
const NOW = String.raw`(?:Date\.now\(\)|new Date\(\)(?:\.getTime\(\))?)`;
/** A `while` that is soon followed by a sleep. It captures the rest of the line. */
const POLLING_LOOP = new RegExp(String.raw`\bwhile\s*\((?=[^]{0,400}?${SLEEP})(.*)`, 'g');
const COMPARED_WITH_NOW = new RegExp(
  String.raw`${NOW}\s*[<>-]=?\s*([\w$]+)|\b([\w$]+)(?:\.getTime\(\))?\s*[<>-]=?\s*${NOW}`,
  'g',
);
const ASYNC_FUNCTION =
  /\b(?:async\s+(?:function\s+)?([\w$]+)|([\w$]+)\s*=\s*async)\s*(?:<[^()]*>)?\(([^{]*)/g;

/** The members of other objects that polling loops test, as `now` in `while (time.now() < end)`. */
export function polledMembersIn(text: string): string[] {
  return [...text.matchAll(POLLING_LOOP)].flatMap(([, line = '']) => {
    const [condition = ''] = line.split(/\)\s*(?:\{|await\b)/);
    return condition.match(/(?<=(?<!\bthis)\.)[\w$]+/g) ?? [];
  });
}

/** The functions that sleep, and compare one of their parameters with the machine's time. */
export function deadlineFunctionsIn(text: string): string[] {
  const headers = [...text.matchAll(ASYNC_FUNCTION)];
  return headers.flatMap(({ 1: method, 2: variable = '', 3: parameters = '', index }, position) => {
    const body = text.slice(index, headers[position + 1]?.index);
    const names: string[] = parameters.match(/[\w$]+/g) ?? [];
    const takesDeadline = [...body.matchAll(COMPARED_WITH_NOW)].some(([, after, before = '']) =>
      names.includes(after ?? before),
    );
    return takesDeadline && new RegExp(SLEEP).test(body) ? [method ?? variable] : [];
  });
}
