// The `require` is literal and in a `try`, so that a bundler takes it in if it is installed. Import
// nothing here: the ES build takes this file from the CommonJS one.
/* eslint-disable @typescript-eslint/no-require-imports */

/** The app's own `pg`, even in a bundle. `undefined` if `require` fails. */
export function requirePg(): unknown {
  try {
    return require('pg');
  } catch {
    return undefined;
  }
}
