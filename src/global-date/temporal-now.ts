import { wrapMethod } from '../nest/wrap-method.js';
import type { Temporal } from '../values/temporal.js';

/**
 * Makes a global `Temporal.Now`, such as Node 26's own, read the global `Date`. Gives the function
 * that restores it.
 */
export function putTemporalNowOnDate(): () => void {
  const native = (globalThis as { Temporal?: Partial<typeof Temporal> }).Temporal;
  const { Now, Instant } = native ?? {};
  if (!Now || !Instant) return () => undefined;

  // eslint-disable-next-line nestjs-clock/no-ambient-time -- Date is on the clock.
  const instant = (): Temporal.Instant => Instant.fromEpochMilliseconds(Date.now());
  const zoned = (zone: string = Now.timeZoneId()): Temporal.ZonedDateTime =>
    instant().toZonedDateTimeISO(zone);
  const readers: Record<string, (zone?: string) => unknown> = {
    instant,
    zonedDateTimeISO: zoned,
    plainDateTimeISO: (zone) => zoned(zone).toPlainDateTime(),
    plainDateISO: (zone) => zoned(zone).toPlainDate(),
    plainTimeISO: (zone) => zoned(zone).toPlainTime(),
  };
  const stops = Object.entries(readers).map(([name, read]) =>
    wrapMethod(Now, name, (_self, _callOriginal, zone?: string) => read(zone)),
  );
  return () => stops.forEach((stop) => stop());
}
