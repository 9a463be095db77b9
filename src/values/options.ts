import { ClockConfigError, InvalidTimeError } from './errors.js';
import { isRecord } from './kind.js';
import { quote } from './text.js';

/** Refuses a misspelt option, which would otherwise be a silent default. */
export function checkOptionNames(options: unknown, known: readonly string[], owner: string): void {
  if (!isRecord(options)) {
    throw new ClockConfigError(`${owner} takes an object of options, not ${quote(options)}.`);
  }
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new ClockConfigError(
      `${owner} has no option ${quote(unknown)}. Its options are ${known.join(', ')}.`,
    );
  }
}

export function badOption(name: string, value: unknown, expected: string): ClockConfigError {
  return new ClockConfigError(`The option ${name} must be ${expected}, not ${quote(value)}.`);
}

/** Runs `read`, and reports unreadable input as a fault in the named option. */
export function readOption<Value>(name: string, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InvalidTimeError)) throw error;
    throw new ClockConfigError(`The option ${name} is wrong. ${error.message}`, { cause: error });
  }
}

export function checkCountOption(name: string, value: unknown): void {
  if (!Number.isSafeInteger(value) || (value as number) < 0) {
    throw badOption(name, value, 'a whole number, 0 or more');
  }
}
