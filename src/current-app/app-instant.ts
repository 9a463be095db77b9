import type { Clock } from '../clock/clock.js';
import { readMoment } from '../values/moment.js';
import type { Temporal } from '../values/temporal.js';
import { CurrentApp } from './current-app.js';

export type InstantReader = (input: unknown) => Temporal.Instant;

/** Reads moments in the zone of the app that is calling now. Only a time with no offset needs one. */
export function appInstantReader(user: string, clock?: Clock): InstantReader {
  if (clock) return (input) => readMoment(input, clock.zone);
  const apps = CurrentApp.zoneCandidates();
  const [first] = apps;
  const zone = first?.clock.zone ?? 'UTC';
  const isZoneAgreed = first !== undefined && apps.every((app) => app.clock.zone === zone);
  return (input) => {
    const instant = readMoment(input, zone);
    if (isZoneAgreed) return instant;
    const hasOffset = readMoment(input, 'UTC').equals(readMoment(input, '+01:00'));
    if (hasOffset) return instant;
    const nanosIn = ({ zone }: Clock): bigint => readMoment(input, zone).epochNanoseconds;
    CurrentApp.ask(apps, `${user} needs a zone for a local time, and`, (app) => nanosIn(app.clock));
    return instant;
  };
}
