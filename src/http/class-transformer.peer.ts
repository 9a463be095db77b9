// Loaded as values/peers.ts explains. A bundle must give us the very copy that the app uses.
/* eslint-disable @typescript-eslint/no-require-imports */
import { requireFromDisk } from '../values/require-from-disk.js';

export function loadClassTransformer(): unknown {
  try {
    return require('class-transformer');
  } catch {
    return requireFromDisk('class-transformer');
  }
}

export function loadTransformExecutor(): unknown {
  try {
    return require('class-transformer/cjs/TransformOperationExecutor.js');
  } catch {
    return requireFromDisk('class-transformer/cjs/TransformOperationExecutor.js');
  }
}

/** Only a bundler can load class-transformer's ES build, and some prefer it. */
export function loadBundledTransformExecutor(): unknown {
  try {
    return require('class-transformer/esm5/TransformOperationExecutor.js');
  } catch {
    return undefined;
  }
}

/** Up to 0.3.1, class-transformer had one build, at its top level. */
export function loadOldTransformExecutor(): unknown {
  return requireFromDisk('class-transformer/TransformOperationExecutor.js');
}
