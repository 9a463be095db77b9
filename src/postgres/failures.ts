// Turns what `pg` throws into errors that give the fix. None keeps its cause, which may hold the URL.
import { ClockConfigError } from '../values/errors.js';

interface Failure {
  readonly code?: string;
  readonly message?: string;
  readonly detail?: string;
}

const LOCK_NOT_AVAILABLE = '55P03';

/**
 * A lock is held, or a migration has just added, changed or dropped something. A dropped object is
 * printed as a number, so even a syntax error may pass. A missing right (42501) does not.
 */
const PASSING = /^(55P03|40...|42(?!501)...|XX000|22004|23505|2BP01|3F000)$/;

/** By SQLSTATE, or by its first two characters. */
const FIXES = new Map([
  [LOCK_NOT_AVAILABLE, 'End the transaction that holds the lock, and try again.'],
  ['28', 'Check the user and the password in the URL.'],
  ['3D', 'Create that database, or correct its name in the URL.'],
  ['42501', 'Connect as the role that owns the tables, and give it CREATE on their schema.'],
  ['2BP01', 'Drop or change what depends on the schema nestjs_clock, and try again.'],
  ['42', 'Change that definition, or move its time read into a function of its own.'],
]);

export function mayPass(error: unknown): boolean {
  return PASSING.test((error as Failure).code ?? '');
}

/** `failed` says what could not be done. */
export function explain(failed: string, error: unknown): ClockConfigError {
  if (error instanceof ClockConfigError) return error;
  const { code = '', message, detail } = error as Failure;
  const fix =
    FIXES.get(code) ??
    FIXES.get(code.slice(0, 2)) ??
    'Check that the server is running, and that the option `postgres` has its URL.';
  // A host with several addresses fails with a code and no message.
  const reason = [message || code, detail].filter(Boolean).join(': ');
  return new ClockConfigError(`${failed}: ${reason}. ${fix}`);
}
