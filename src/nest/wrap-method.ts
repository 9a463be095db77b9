/**
 * Replaces a method. It receives the call's `this`, a function that calls the original, and the
 * arguments.
 */
export type MethodWrapper = (self: never, callOriginal: () => never, ...args: never[]) => unknown;

/** Whether `owner` has the method. A library may remove a private one in any release. */
export function hasMethod(owner: object, name: string): boolean {
  return typeof Reflect.get(owner, name) === 'function';
}

/**
 * Wraps a method of `owner` until the returned function is called. If another library has
 * wrapped it since, that wrapper stays, and ours only passes calls on.
 */
export function wrapMethod(owner: object, name: string, wrapper: MethodWrapper): () => void {
  const original = Reflect.get(owner, name) as (...args: never[]) => never;
  const wasOwn = Object.hasOwn(owner, name);
  let isActive = true;
  function wrapped(this: never, ...args: never[]): unknown {
    const callOriginal = (): never => original.apply(this, args);
    return isActive ? wrapper(this, callOriginal, ...args) : callOriginal();
  }
  Reflect.set(owner, name, wrapped);
  return () => {
    isActive = false;
    if (Reflect.get(owner, name) !== wrapped) return;
    if (wasOwn) Reflect.set(owner, name, original);
    else Reflect.deleteProperty(owner, name);
  };
}
