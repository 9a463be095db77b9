/** The code of every warning about the `timers` option. */
export const TIMERS_WARNING = 'CLOCK_TIMERS';
