import { Temporal } from '../values/temporal.js';

/**
 * Key under which `GlobalDateModule`'s `Date` keeps the real one, for every copy of this package.
 */
export const MACHINE_DATE = Symbol.for('nestjs-clock machine Date');

/** Looked up on each reading, so that a test's mock of `Date` is followed. A mock may lack `now`. */
function machineDate(): (new (value?: number) => Date) & { now?: () => unknown } {
  return (Date as { [MACHINE_DATE]?: DateConstructor })[MACHINE_DATE] ?? Date;
}

const UnmockedDate = machineDate();
const unmockedNow = UnmockedDate.now;

function machineMillis(): number {
  const machine = machineDate();
  const reading = machine.now ? machine.now() : (new machine() as Partial<Date>).getTime?.();
  if (Number.isInteger(reading)) return reading as number;
  // A mock may give a Date, text or a fraction. A bare spy, or a mock that was reset, gives no time.
  const millis = new UnmockedDate(reading as number).getTime();
  return Number.isNaN(millis) ? new UnmockedDate().getTime() : millis;
}

/**
 * The result of `new Date()`, if a test has mocked the constructor and not `now`. It is called only
 * once, since the test may count the calls, or compare with the spy's first instance.
 */
export function dateFromMock(): Date | undefined {
  const machine = machineDate();
  const isMocked = machine !== UnmockedDate && (!machine.now || machine.now === unmockedNow);
  return isMocked ? new machine() : undefined;
}

/** Reads the machine's time, and reuses the instant within a millisecond. */
export function systemReader(): () => Temporal.Instant {
  let lastMillis = NaN;
  let instant: Temporal.Instant;
  return () => {
    const millis = machineMillis();
    if (millis !== lastMillis) {
      instant = Temporal.Instant.fromEpochMilliseconds(millis);
      lastMillis = millis;
    }
    return instant;
  };
}
