import type { Clock } from '../clock/clock.js';
import { readMoment } from '../values/moment.js';
import type { Temporal } from '../values/temporal.js';
import { CurrentApp } from './current-app.js';

/** Reads a moment in the app's zone. Only a time with no offset needs an app. */
export function readAppInstant(input: unknown, user: string, clock?: Clock): Temporal.Instant {
  if (clock) return readMoment(input, clock.zone);
  const apps = CurrentApp.zoneCandidates();
  const [first] = apps;
  const zone = first?.clock.zone ?? 'UTC';
  const instant = readMoment(input, zone);
  if (first && apps.every((app) => app.clock.zone === zone)) return instant;
  const hasOffset = readMoment(input, 'UTC').equals(readMoment(input, '+01:00'));
  if (hasOffset) return instant;
  const nanosIn = ({ zone }: Clock): bigint => readMoment(input, zone).epochNanoseconds;
  CurrentApp.ask(apps, `${user} needs a zone for a local time, and`, (app) => nanosIn(app.clock));
  return instant;
}
