/** The built-in tag of a value: `Date`, `Temporal.Instant`. It works across realms and copies. */
export function kindOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

/** Whether the value is a bag of fields, and not an array, a `Date` or a Temporal value. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return kindOf(value) === 'Object';
}

/** Whether the value is one of Temporal's, from any copy of it. */
export function isTemporal(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  const tag = (value as { [Symbol.toStringTag]?: unknown })[Symbol.toStringTag];
  return typeof tag === 'string' && tag.startsWith('Temporal.');
}

/** A value of dayjs, moment, Luxon or Firestore, or `{ epochSeconds }`. */
export type LibraryMoment =
  { toDate(): Date } | { toJSDate(): Date } | { readonly epochSeconds: number | bigint };

export function isLibraryMoment(value: unknown): value is LibraryMoment {
  if (!isRecord(value)) return false;
  return (
    'epochSeconds' in value ||
    [value.toDate, value.toJSDate].some((each) => typeof each === 'function')
  );
}
