import { type Span, addSpan, signOf, readSpan } from '../values/duration.js';
import { ClockConfigError, InvalidTimeError } from '../values/errors.js';
import { badOption, checkOptionNames } from '../values/options.js';
import { quote } from '../values/text.js';
import { TIMING, type TimedClock, canJump } from './timing.js';
import type { TimerOptions } from './timer.js';

interface ZonedReader extends TimedClock {
  readonly zone: string;
}

/** The length of `span` from now. Only calendar units make it read the clock. */
export function nanosFromNow(clock: ZonedReader, span: Span): bigint {
  if (typeof span === 'bigint') return span;
  const now = clock.now();
  return addSpan(now, span, clock.zone).epochNanoseconds - now.epochNanoseconds;
}

/** A negative delay means now. */
export function readDelay(clock: ZonedReader, duration: unknown): bigint {
  const nanos = nanosFromNow(clock, readSpan(duration));
  return nanos > 0n ? nanos : 0n;
}

/** Gives each gap of an interval in turn. Calendar gaps count from the start, so none drifts. */
export function readGaps(clock: ZonedReader, duration: unknown): () => bigint {
  const span = readSpan(duration);
  if (signOf(span) <= 0) {
    throw new InvalidTimeError('An interval must be longer than zero. Pass one such as 1000.');
  }
  if (typeof span === 'bigint') return () => span;
  const start = clock.now();
  const elapsedOrPlanned = wallElapsed(clock, start.epochNanoseconds);
  let due = 0n;
  let count = 0;
  return () => {
    const elapsed = count === 0 ? 0n : elapsedOrPlanned(due);
    // If the time has jumped past some runs, they are skipped.
    do due = addSpan(start, span, clock.zone, ++count).epochNanoseconds - start.epochNanoseconds;
    while (due <= elapsed);
    return due - elapsed;
  };
}

/** Gives the wall time since `start`. If the clock cannot jump or has not moved, gives `planned`. */
function wallElapsed(clock: TimedClock, start: bigint): (planned: bigint) => bigint {
  const { source = clock } = clock[TIMING];
  if (!canJump(source[TIMING])) return (planned) => planned;
  const first = source === clock ? start : source.now().epochNanoseconds;
  let last = first;
  return (planned) => {
    const previous = last;
    last = source.now().epochNanoseconds;
    return last === previous ? planned : last - first;
  };
}

/** Checks a timer's arguments, and gives its label, or else its callback's name, or its kind. */
export function readLabel(kind: string, callback: unknown, options?: TimerOptions): string {
  if (typeof callback !== 'function') {
    throw new ClockConfigError(`${kind} takes a function first, not ${quote(callback)}.`);
  }
  if (options !== undefined) checkOptionNames(options, ['label'], kind);
  const label: unknown = options?.label ?? (callback.name || kind);
  if (typeof label !== 'string') throw badOption('label', label, 'text');
  return label;
}
