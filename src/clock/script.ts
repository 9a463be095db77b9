import { InvalidTimeError } from '../values/errors.js';
import { readMoment } from '../values/moment.js';
import type { Temporal } from '../values/temporal.js';
import { quote } from '../values/text.js';

/** Reads a scripted clock's moments at once, so that a bad one fails where it was written. */
export function readScript(moments: unknown, zone: string): Temporal.Instant[] {
  if (!Array.isArray(moments)) {
    throw new InvalidTimeError(
      `A scripted clock takes an array of moments, not ${quote(moments)}.`,
    );
  }
  return Array.from(moments, (moment) => readMoment(moment, zone));
}
