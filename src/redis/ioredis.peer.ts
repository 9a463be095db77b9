// The `require` is literal and in a `try`, so that a bundler takes it in if it is installed. Import
// nothing here: the ES build takes this file from the CommonJS one.
/* eslint-disable @typescript-eslint/no-require-imports */

/** The app's own ioredis, even in a bundle. `undefined` if `require` fails. */
export function requireIoredis(): unknown {
  try {
    return require('ioredis');
  } catch {
    return undefined;
  }
}
