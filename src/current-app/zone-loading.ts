// Each moment in a list may name a zone. Intl is slow to load one, and a decorator cannot pause
// between two. So an app that takes such lists loads every zone at start-up, and not in a request.
import type { Clock } from '../clock/clock.js';
import { readMoment } from '../values/moment.js';
import { ZoneOffsets } from '../values/zone-offsets.js';
import { isOnMachineTime } from './known-apps.js';

let areManyZonesExpected = false;

/** A decorator for a list of moments calls this when it is declared. */
export function expectManyZones(): void {
  areManyZonesExpected = true;
}

/** An app on a test's clock is spared, since Jest would load the zones anew for each file. */
export function loadExpectedZones(clock: Clock): void {
  if (!areManyZonesExpected || !isOnMachineTime({ clock })) return;
  ZoneOffsets.of(clock.zone).loadAll();
  for (const zone of Intl.supportedValuesOf('timeZone')) {
    readMoment(`2024-01-01T00:00[${zone}]`, 'UTC');
  }
}
