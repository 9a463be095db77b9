import {
  ValidateBy,
  type ValidationArguments,
  type ValidationOptions,
  buildMessage,
  getFromContainer,
} from 'class-validator';
import { AppTime } from '../http/app-time.js';
import { INPUT_ERRORS } from '../values/errors.js';

interface TimeConstraint {
  readonly name: string;
  readonly constraints?: unknown[];
  /** Ends the sentence "$property must be". */
  readonly expectation: string;
  /** Throws the cause for unreadable input, without reading the clock. */
  readonly read: (value: unknown) => unknown;
  /** Gets unchecked input, which the services refuse. Without it, readable input is valid. */
  readonly holds?: (value: never, time: AppTime) => boolean;
}

/** The action's result, or the error that bad input caused. */
export function attempt<Result>(action: () => Result): Result | Error {
  try {
    return action();
  } catch (error) {
    if (INPUT_ERRORS.some((kind) => error instanceof kind)) return error as Error;
    throw error;
  }
}

function appTimeFor(name: string): AppTime {
  // Among several apps, useContainer can name one. Without it, this makes an AppTime with no clock.
  const time = AppTime.current() ?? getFromContainer<Partial<AppTime> | undefined>(AppTime);
  if (time?.clock) return time as AppTime;
  throw AppTime.unreachableBy(`The constraint ${name}`);
}

export function constrain(
  constraint: TimeConstraint,
  options?: ValidationOptions,
): PropertyDecorator {
  const { name, constraints = [], expectation, read, holds } = constraint;
  AppTime.request();
  const causeIn = (value: unknown): string => {
    const items: unknown[] = options?.each && Array.isArray(value) ? value : [value];
    for (const item of items) {
      const outcome = attempt(() => read(item));
      // class-validator would expand a "$value" in the quoted input to the whole of it.
      if (outcome instanceof Error) return `. ${outcome.message.replaceAll('$', '\\u0024')}`;
    }
    return '';
  };
  const passes = (value: unknown): boolean => {
    if (!holds) return !(attempt(() => read(value)) instanceof Error);
    const time = appTimeFor(name);
    return attempt(() => holds(value as never, time)) === true;
  };
  // With `each`, class-validator goes on after an item has failed, with the same arguments object.
  const failedLists = new WeakSet<ValidationArguments>();
  const validator = {
    validate: (value: unknown, args?: ValidationArguments): boolean => {
      if (!options?.each || !args) return passes(value);
      if (!failedLists.has(args) && passes(value)) return true;
      failedLists.add(args);
      return false;
    },
    defaultMessage: buildMessage(
      (each, args) => `${each}$property must be ${expectation}${causeIn(args?.value)}`,
      options,
    ),
  };
  return ValidateBy({ name, constraints, validator }, options);
}
