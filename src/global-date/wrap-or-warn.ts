import { type MethodWrapper, hasMethod, wrapMethod } from '../nest/wrap-method.js';
import { warnOnce } from '../values/warn.js';

/** Wraps a method of `library` until the returned function is called, or warns if it is gone. */
export function wrapOrWarn(
  library: string,
  owner: object | undefined,
  name: string,
  wrapper: MethodWrapper,
): () => void {
  if (owner && hasMethod(owner, name)) return wrapMethod(owner, name, wrapper);
  warnOnce(
    'CLOCK_GLOBAL_DATE',
    `GlobalDateModule may not work fully with this version of ${library}, which has no ` +
      `${name}(). Use a version that the manual names, or upgrade nestjs-clock.`,
    `no ${name} in ${library}`,
  );
  return () => undefined;
}
