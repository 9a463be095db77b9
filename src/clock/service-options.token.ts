/** Provides the module's options to the two services. */
export const SERVICE_OPTIONS = Symbol('nestjs-clock service options');

/** Each service accepts the other's options, so that one object can configure both. */
export const SERVICE_OPTION_NAMES = [
  'locale',
  'calendar',
  'cutOff',
  'leapDayBirthday',
  'cardSoonWithinDays',
  'cardMaxYearsAhead',
] as const;
