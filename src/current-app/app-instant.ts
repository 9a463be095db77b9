import type { Clock } from '../clock/clock.js';
import { readMoment } from '../values/moment.js';
import type { Temporal } from '../values/temporal.js';
import { CurrentApp } from './current-app.js';

/** Reads a moment in the app's zone. Only a time with no offset needs a running app. */
export function readAppInstant(
  input: unknown,
  user: string,
  clock: Clock | undefined = CurrentApp.find()?.clock,
): Temporal.Instant {
  if (clock) return readMoment(input, clock.zone);
  const instant = readMoment(input, 'UTC');
  if (instant.equals(readMoment(input, '+01:00'))) return instant;
  throw CurrentApp.unreachableBy(`${user} needs a zone for a local time, and`);
}
