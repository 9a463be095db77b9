/** The names of a value's class and of those that it extends. They tell a library's objects without loading it. */
export function classNamesOf(value: unknown): unknown[] {
  const parent = typeof value === 'object' && value && (Object.getPrototypeOf(value) as unknown);
  if (!parent) return [];
  return [
    (parent as { constructor?: { name: string } }).constructor?.name,
    ...classNamesOf(parent),
  ];
}
