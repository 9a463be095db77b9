import { type Refuse, twoDigitsAt } from './text.js';

/** A time of day that exists. */
export interface TimeOfDay {
  /** Whole seconds since midnight. */
  readonly seconds: number;
  /** The digits after the decimal sign, or none. */
  readonly fraction: string;
}

/**
 * Reads text in the form of `9:15`, `09:15:30.5` or `091530,5`. It refuses second 60, which Temporal
 * would quietly read as 59.
 */
export function readTimeOfDay(written: string, refuse: Refuse): TimeOfDay {
  const text = written[1] === ':' ? `0${written}` : written;
  const minuteIndex = text.includes(':') ? 3 : 2;
  const secondIndex = 2 * minuteIndex;
  const hour = twoDigitsAt(text, 0);
  const minute = text.length > minuteIndex ? twoDigitsAt(text, minuteIndex) : 0;
  const second = text.length > secondIndex ? twoDigitsAt(text, secondIndex) : 0;
  if (hour > 23 || minute > 59 || second > 59) {
    throw refuse('there is no such time of day. Give one from 00:00:00 to 23:59:59.');
  }
  const fraction = text.slice(secondIndex + 'ss.'.length);
  return { seconds: hour * 3600 + minute * 60 + second, fraction };
}
