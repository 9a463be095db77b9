import { type ArgumentMetadata, HttpStatus } from '@nestjs/common';
import {
  type ErrorHttpStatusCode,
  HttpErrorByCode,
} from '@nestjs/common/utils/http-error-by-code.util.js';
import { InvalidTimeError } from '../values/errors.js';

/** The key of a pipe's options. A symbol, so that no subclass's member collides with it. */
export const OPTIONS = Symbol('options');

/** Options of the two parse pipes, as for Nest's own. */
export interface ParseTimePipeOptions {
  /** Lets `null` and `undefined` through. */
  readonly optional?: boolean | undefined;
  /** 400 by default. */
  readonly errorHttpStatusCode?: ErrorHttpStatusCode | undefined;
  /** Makes what is thrown, from a message that names the field and the cause. */
  readonly exceptionFactory?: ((message: string) => unknown) | undefined;
}

/** Reads a request's value, and turns a refusal into the HTTP error that the options ask for. */
export function parseField<Value>(
  value: unknown,
  metadata: ArgumentMetadata | undefined,
  options: ParseTimePipeOptions,
  read: (value: unknown) => Value,
): Value | null | undefined {
  const isMissing = value === undefined || value === null;
  if (isMissing && options.optional) return value;
  let cause = 'A value is required.';
  try {
    if (!isMissing) return read(value);
  } catch (error) {
    if (!(error instanceof InvalidTimeError)) throw error;
    cause = error.message;
  }
  const message = `Validation failed for ${metadata?.data ?? metadata?.type ?? 'the value'}. ${cause}`;
  const { exceptionFactory, errorHttpStatusCode = HttpStatus.BAD_REQUEST } = options;
  throw exceptionFactory
    ? exceptionFactory(message)
    : new HttpErrorByCode[errorHttpStatusCode](message);
}
