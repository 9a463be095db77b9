import { Temporal } from '../values/temporal.js';

/** Reads the machine's time, and reuses the instant within a millisecond. */
export function systemReader(): () => Temporal.Instant {
  let lastMillis = NaN;
  let instant: Temporal.Instant;
  return () => {
    const millis = Date.now();
    if (millis !== lastMillis) {
      instant = Temporal.Instant.fromEpochMilliseconds(millis);
      lastMillis = millis;
    }
    return instant;
  };
}
