// Each `require` is literal and in a `try`, so that a bundler takes it in if it is installed. Import
// nothing here: the ES build takes this file from the CommonJS one.
/* eslint-disable @typescript-eslint/no-require-imports */

/** A part of the app's own class-transformer, even in a bundle. `undefined` if `require` fails. */
export function requireClassTransformer(path: string): unknown {
  try {
    switch (path) {
      case 'class-transformer':
        return require('class-transformer');
      case 'class-transformer/cjs/TransformOperationExecutor.js':
        return require('class-transformer/cjs/TransformOperationExecutor.js');
      case 'class-transformer/esm5/TransformOperationExecutor.js':
        return require('class-transformer/esm5/TransformOperationExecutor.js');
      default:
        return undefined;
    }
  } catch {
    return undefined;
  }
}
