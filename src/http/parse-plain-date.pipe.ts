import {
  type ArgumentMetadata,
  Dependencies,
  Injectable,
  type PipeTransform,
} from '@nestjs/common';
import { readEpochDay } from '../values/date.js';
import { plainDateOf } from '../values/epoch-day.js';
import type { Temporal } from '../values/temporal.js';
import { OPTIONS, type ParseTimePipeOptions, parseField } from './parse-time.js';

/** Reads a year-first date as a `PlainDate`, or answers 400 with the field and the cause. */
@Injectable()
// Nothing is injected into the constructor, where a test's useMocker would invent options.
@Dependencies()
export class ParsePlainDatePipe implements PipeTransform {
  /** @internal */
  private readonly [OPTIONS]: ParseTimePipeOptions;

  constructor(options: ParseTimePipeOptions = {}) {
    this[OPTIONS] = options;
  }

  /** Gives `null` or `undefined` only with `optional`. */
  transform(value: unknown, metadata?: ArgumentMetadata): Temporal.PlainDate | null | undefined {
    return parseField(value, metadata, this[OPTIONS], (input) => plainDateOf(readEpochDay(input)));
  }
}
