// A transform runs before the DTO is whole, so the zone that it finds may not be the DTO's: a
// subclass's default, `@Expose` or another transform can change it. Validation sees the real one.
import type { ValidationArguments } from 'class-validator';

interface Conversion {
  /** The moment as the request has it. */
  readonly written: unknown;
  /** The raw fields that it came from. */
  readonly fields: unknown;
  /** Reads it in the DTO's zone. Gives `undefined` if the first reading stands. */
  readonly readAgain: (written: unknown, dto: object) => object | undefined;
}

const unsettled = new WeakMap<object, Conversion>();
const corrections = new WeakMap<object, object>();

export function noteConversion(instant: object, conversion: Conversion): void {
  unsettled.set(instant, conversion);
}

function takeConversion(value: unknown): Conversion | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  const conversion = unsettled.get(value);
  if (conversion) unsettled.delete(value);
  return conversion;
}

/** Undoes a base class's conversion, so that a subclass can read the moment in its own zone. */
export function asWritten(value: unknown, fields: unknown): unknown {
  const conversion = takeConversion(value);
  // An instant that was copied from another DTO is no longer a local time.
  return conversion && conversion.fields === fields ? conversion.written : value;
}

/** Corrects the field's moments in the DTO. Each is read again at most once. */
export function settleMoments({ object, property }: ValidationArguments): void {
  const field: unknown = Reflect.get(object, property);
  const items: unknown[] = Array.isArray(field) ? field : [field];
  let hasCorrection = false;
  for (const item of items) {
    const conversion = takeConversion(item);
    const correction = conversion?.readAgain(conversion.written, object);
    if (!correction) continue;
    corrections.set(item as object, correction);
    hasCorrection = true;
  }
  if (!hasCorrection) return;
  const settled = items.map(corrected);
  Reflect.set(object, property, Array.isArray(field) ? settled : settled[0]);
}

/** class-validator reads a field once, so its constraints get the value from before a correction. */
export function corrected(value: unknown): unknown {
  return corrections.get(value as object) ?? value;
}
