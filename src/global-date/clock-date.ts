import type { Clock } from '../clock/clock.js';
import { MACHINE_DATE } from '../clock/system-time.js';
import { ClockConfigError } from '../values/errors.js';
import { readMoment } from '../values/moment.js';
import type { Temporal } from '../values/temporal.js';

/** The clock of the app that has replaced `Date`. */
let clock: Clock | undefined;
/** Every app reuses one replacement, since a library may remember it as a field's type. */
const clockDates = new WeakMap<DateConstructor, DateConstructor>();

/** A `Date` constructor that differs from the real one only in the current time. */
function clockDateOf(MachineDate: DateConstructor): DateConstructor {
  let isReading = false;
  let last: Temporal.Instant | undefined;
  let millis = 0;

  function now(): number {
    // A clock may itself be built on Date, and a library may keep this function past the close.
    if (isReading || !clock) return MachineDate.now();
    isReading = true;
    try {
      const instant = clock.now();
      if (instant !== last) millis = readMoment(instant, clock.zone).epochMilliseconds;
      last = instant;
      return millis;
    } finally {
      isReading = false;
    }
  }

  function Date(...args: unknown[]): unknown {
    const target: unknown = new.target;
    if (target === undefined) return new MachineDate(now()).toString();
    const kind = target === Date ? MachineDate : (target as DateConstructor);
    return Reflect.construct(MachineDate, args.length === 0 ? [now()] : args, kind);
  }

  // One prototype for both makes instanceof hold both ways.
  return Object.defineProperties(Date, {
    ...Object.getOwnPropertyDescriptors(MachineDate),
    now: { value: now, writable: true, configurable: true },
    [MACHINE_DATE]: { value: MachineDate },
  }) as unknown as DateConstructor;
}

function alreadyFaked(moduleName: string): ClockConfigError {
  return new ClockConfigError(
    `${moduleName} and fake timers cannot both replace Date. Leave it out of the fake timers: ` +
      "in Jest with doNotFake: ['Date'], and in Vitest with toFake.",
  );
}

/** Puts the global `Date` on `clock`, and gives the function that restores it. */
export function holdDate(appClock: Clock, moduleName: string): () => void {
  const MachineDate = Date;
  if (MACHINE_DATE in MachineDate) {
    throw new ClockConfigError(
      `${moduleName} cannot start, since another app holds Date and a process has only one. ` +
        'Close that app first: a testing module lives until its close(). If that app failed to ' +
        'start on Nest 10.0, upgrade Nest.',
    );
  }
  if (Date.name !== 'Date' || 'clock' in Date) throw alreadyFaked(moduleName);

  const ClockDate = clockDates.get(MachineDate) ?? clockDateOf(MachineDate);
  clockDates.set(MachineDate, ClockDate);
  clock = appClock;
  Date.prototype.constructor = ClockDate;
  Object.defineProperty(globalThis, 'Date', {
    configurable: true,
    get: () => ClockDate,
    set(value: unknown) {
      if (value !== ClockDate) throw alreadyFaked(moduleName);
    },
  });
  return () => {
    clock = undefined;
    Date.prototype.constructor = MachineDate;
    Object.defineProperty(globalThis, 'Date', {
      value: MachineDate,
      writable: true,
      configurable: true,
    });
  };
}
