import { ClockConfigError } from '../values/errors.js';

/** Whether `NODE_ENV` says production, in any letter case. */
export function isProduction(): boolean {
  return process.env.NODE_ENV?.trim().toLowerCase() === 'production';
}

/** Refuses to start a module that replaces `Date`, under `NODE_ENV=production`. */
export function checkNotProduction(moduleName: string): void {
  if (!isProduction()) return;
  throw new ClockConfigError(
    `${moduleName} is on under NODE_ENV=production, where it would move every token check. ` +
      'Pass enabled: false, or on a staging app allowInProduction: true.',
  );
}
