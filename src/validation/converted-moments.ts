// A transform runs before the DTO is whole, so the zone that it finds may not be the DTO's: a
// subclass's default, `@Expose` or another transform can change it. Validation sees the real one.
import type { ValidationArguments } from 'class-validator';

/** One field's items as the request has them, and what each became. */
export interface Conversion {
  readonly written: readonly unknown[];
  readonly converted: readonly unknown[];
}

/** Reads a moment in the DTO's zone. Gives `undefined` if the first reading stands. */
export type ReadAgain = (written: string, dto: object) => object | undefined;

/** A moment that was written as text, in a field whose zone comes from its DTO. */
interface Reading {
  readonly written: string;
  readonly readAgain: ReadAgain;
  /** Set at validation: the first instant, or its correction. */
  settled?: unknown;
}

/** By the raw fields. A field's transforms run one after another, so the latest is enough. */
const latestConversions = new WeakMap<object, Conversion>();
/** By the instant that was first read. */
const readings = new WeakMap<object, Reading>();
/** Most apps have no such field, and are spared a look-up for each item. */
let hasReadings = false;

export function noteConversion(fields: object, { written, converted }: Conversion): void {
  // The app's own transform may come next, and sort or shorten the list in place.
  latestConversions.set(fields, { written, converted: converted.slice() });
}

/** Undoes a base class's conversion, so that a subclass can read the moments in its own zone. */
export function asWritten(items: readonly unknown[], fields: object): readonly unknown[] {
  const latest = latestConversions.get(fields);
  if (!latest) return items;
  const writtenAs = new Map<unknown, unknown>();
  latest.converted.forEach((item, index) => writtenAs.set(item, latest.written[index]));
  return items.map((item) => writtenAs.get(item) ?? item);
}

/** An instant that was copied from another DTO is no longer a local time. */
export function forgetReading(item: unknown): void {
  if (typeof item === 'object' && item !== null) readings.delete(item);
}

/** Has {@link settleMoments} read each text again, once the DTO is whole. */
export function settleLater({ written, converted }: Conversion, readAgain: ReadAgain): void {
  hasReadings = true;
  written.forEach((text, index) => {
    const instant = converted[index];
    if (typeof text !== 'string' || instant === text) return;
    readings.set(instant as object, { written: text, readAgain });
  });
}

/**
 * Corrects the field's moments in the DTO, and gives `values` corrected too. class-validator reads a
 * field once, so each of its constraints gets the values from before a correction.
 */
export function settleMoments(values: unknown[], args: ValidationArguments): unknown[] {
  if (!hasReadings) return values;
  const settle = (value: unknown): unknown => {
    const reading = readings.get(value as object);
    if (!reading) return value;
    reading.settled ??= reading.readAgain(reading.written, args.object) ?? value;
    return reading.settled;
  };
  const settled = values.map(settle);
  if (settled.every((value, index) => value === values[index])) return values;

  const { object, property } = args;
  const field: unknown = Reflect.get(object, property);
  Reflect.set(object, property, Array.isArray(field) ? field.map(settle) : settle(field));
  return settled;
}
