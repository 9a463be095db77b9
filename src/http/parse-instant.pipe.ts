import {
  type ArgumentMetadata,
  Dependencies,
  Inject,
  Injectable,
  type PipeTransform,
} from '@nestjs/common';
import type { Clock } from '../clock/clock.js';
import { CLOCK } from '../clock/clock.token.js';
import { checkEpochUnit } from '../values/epoch-unit.js';
import type { Temporal } from '../values/temporal.js';
import { appInstantReader } from '../current-app/app-instant.js';
import { CurrentApp } from '../current-app/current-app.js';
import { OPTIONS, type ParseTimePipeOptions, parseField } from './parse-time.js';

// Symbols, so that no subclass's member collides with one.
const GIVEN_CLOCK = Symbol('given clock');
const INJECTED_CLOCK = Symbol('injected clock');

/**
 * Reads a moment as an `Instant`, or answers 400 with the field and the cause. A time with no
 * offset is local to the zone of the app's clock.
 */
@Injectable()
// Nothing is injected into the constructor, where a test's useMocker would invent options.
@Dependencies()
export class ParseInstantPipe implements PipeTransform {
  /** @internal */
  @Inject(CLOCK) private readonly [INJECTED_CLOCK]?: Clock;
  /** @internal */
  private readonly [GIVEN_CLOCK]: Clock | undefined;
  /** @internal */
  private readonly [OPTIONS]: ParseTimePipeOptions;

  /** @param clock Needed only where there is no app, as in a unit test. */
  constructor(options: ParseTimePipeOptions = {}, clock?: Clock) {
    this[OPTIONS] = options;
    this[GIVEN_CLOCK] = clock;
    if (!clock) CurrentApp.enableGuard();
  }

  /** Gives `null` or `undefined` only with `optional`. */
  transform(value: unknown, metadata?: ArgumentMetadata): Temporal.Instant | null | undefined {
    return parseField(value, metadata, this[OPTIONS], (input) => {
      const read = appInstantReader('ParseInstantPipe', this[GIVEN_CLOCK] ?? this[INJECTED_CLOCK]);
      return read(checkEpochUnit(input));
    });
  }
}
