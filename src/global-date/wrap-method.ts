import { warnOnce } from '../values/warn.js';

export type Method = (this: never, ...args: unknown[]) => unknown;

/**
 * Wraps another package's method, or warns if it is gone. Gives the function that undoes it, which
 * leaves in place any wrapper that other code has added since.
 */
export function wrapMethod(
  library: string,
  owner: object | undefined,
  name: string,
  wrap: (original: Method) => Method,
): () => void {
  const methods = (owner ?? {}) as Record<string, Method | undefined>;
  const original = methods[name];
  if (typeof original !== 'function') {
    warnOnce(
      'CLOCK_GLOBAL_DATE',
      `GlobalDateModule may not work fully with this version of ${library}, which has no ` +
        `${name}(). Use a version that the manual names, or upgrade nestjs-clock.`,
      `no ${name} in ${library}`,
    );
    return () => undefined;
  }
  let current = wrap(original);
  const wrapper: Method = function (...args) {
    return current.apply(this, args);
  };
  methods[name] = wrapper;
  return () => {
    current = original;
    if (methods[name] === wrapper) methods[name] = original;
  };
}
