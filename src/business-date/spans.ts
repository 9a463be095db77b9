/** A piece of time, as [start, end). */
export type Span = readonly [start: number, end: number];

export const MINUTES_PER_DAY = 1440;

/** The same time as sorted spans, none of which is empty or touches another. */
export function mergeSpans(spans: readonly Span[]): Span[] {
  const result: [number, number][] = [];
  for (const [start, end] of spans.toSorted(([a], [b]) => a - b)) {
    const last = result.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else if (start < end) result.push([start, end]);
  }
  return result;
}

/** The time in spans that do not overlap. */
export function lengthOf(spans: readonly Span[]): number {
  let length = 0;
  for (const span of spans) length += span[1] - span[0];
  return length;
}
