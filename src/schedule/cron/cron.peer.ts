// The `require` is literal and in a `try`, so that a bundler takes it in if it is installed. Import
// nothing here: the ES build takes this file from the CommonJS one.
/* eslint-disable @typescript-eslint/no-require-imports */

/** The app's own `@nestjs/schedule`, even in a bundle. `undefined` if `require` fails. */
export function requireSchedule(): unknown {
  try {
    return require('@nestjs/schedule');
  } catch {
    return undefined;
  }
}

/** The `cron` in the app's bundle. `undefined` outside a bundle, where a module has a file name. */
export function requireBundledCron(): unknown {
  try {
    return module.filename ? undefined : require('cron');
  } catch {
    return undefined;
  }
}
