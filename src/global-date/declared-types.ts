// A decorator records a field's type as the `Date` of that moment, and libraries later test it with
// `type === Date`. Once the global is replaced that is false, and they stop converting the field.
import { isRecord } from '../values/kind.js';
import { wrapOrWarn } from './wrap-or-warn.js';

/** Whether `type` is the machine's `Date`, or one that reads a clock. */
export function isDateClass(type: unknown): boolean {
  return typeof type === 'function' && type.prototype === Date.prototype;
}

function withCurrentDate(metadata: unknown): unknown {
  if (isDateClass(metadata)) return Date;
  if (Array.isArray(metadata) && metadata.some(isDateClass)) return metadata.map(withCurrentDate);
  // As Swagger keeps it.
  const holdsType =
    isRecord(metadata) && isDateClass(Object.getOwnPropertyDescriptor(metadata, 'type')?.value);
  return holdsType ? { ...metadata, type: Date } : metadata;
}

/** Makes reflected types name the current `Date`, until the returned function is called. */
export function reflectCurrentDate(): () => void {
  return wrapOrWarn('reflect-metadata', Reflect, 'getMetadata', (_, getMetadata: () => unknown) =>
    withCurrentDate(getMetadata()),
  );
}
