import { readFileSync } from 'node:fs';

/** A name here is a promise: removing one breaks users. */
const EXPORTS = {
  'nestjs-clock': [
    'BusinessCalendar',
    'BusinessDateService',
    'CLOCK',
    'CalendarRangeError',
    'CardExpirationService',
    'Clock',
    'ClockConfigError',
    'ClockError',
    'ClockExceptionFilter',
    'ClockModule',
    'InjectClock',
    'InvalidCardExpiryError',
    'InvalidDateOfBirthError',
    'InvalidTimeError',
    'ParseInstantPipe',
    'ParsePlainDatePipe',
    'Temporal',
    'ageInYears',
    'toPlainDate',
  ],
  'nestjs-clock/eslint': ['configs', 'default', 'meta', 'rules'],
  'nestjs-clock/validation': [
    'IsFuture',
    'IsInstant',
    'IsPast',
    'IsPlainDate',
    'IsUnexpiredCard',
    'MinAge',
  ],
  'nestjs-clock/holidays': ['countryCalendar', 'parseHolidays', 'target', 'usFederalReserve'],
  'nestjs-clock/global-date': ['GlobalDateModule'],
  'nestjs-clock/typeorm': ['TypeOrmOnClockModule', 'instantTransformer', 'plainDateTransformer'],
  'nestjs-clock/app': ['AppOnClockModule'],
  'nestjs-clock/bullmq': ['BullMqOnClockModule'],
  'nestjs-clock/schedule': ['ScheduleOnClockModule'],
  'nestjs-clock/time-travel': ['RedisTravelStore', 'TimeTravelModule', 'TimeTravelService'],
  'nestjs-clock/testing': [
    'StrictClock',
    'TestClock',
    'TestClockError',
    'temporalEqualityTester',
    'trickyMoments',
  ],
};

it.each(Object.entries(EXPORTS))('%s exports what it promised', async (entry, names) => {
  expect(Object.keys((await import(entry)) as object).sort()).toEqual(names);
});

it('lists every entry point of the package', () => {
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8')) as { exports: object };
  const entries = Object.keys(exports).map((path) => path.replace('.', 'nestjs-clock'));
  expect(entries.sort()).toEqual([...Object.keys(EXPORTS), 'nestjs-clock/package.json'].sort());
});
