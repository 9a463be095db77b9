import { createRequire } from 'node:module';

/** Loads a module in a way that no bundler follows. `undefined` if it cannot be loaded from here. */
export function requireFromDisk(path: string): unknown {
  try {
    return createRequire(import.meta.url)(path);
  } catch {
    return undefined;
  }
}
