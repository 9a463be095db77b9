// How far the app's time is from today.
import type { ZonedText } from './zoned-text.js';

const MINUTE = 60_000;
const DAYS_IN_A_YEAR = 365.2425;

function count(amount: number, unit: string): string {
  return `${amount.toLocaleString('en')} ${unit}${amount === 1 ? '' : 's'}`;
}

function withinToday(millis: number): string {
  const minutes = Math.round(Math.abs(millis) / MINUTE);
  if (minutes === 0) return 'Today';
  const parts = [];
  if (minutes >= 60) parts.push(count(Math.floor(minutes / 60), 'hour'));
  if (minutes % 60 > 0) parts.push(count(minutes % 60, 'minute'));
  return `Today, ${parts.join(' ')} ${millis > 0 ? 'ahead' : 'behind'}`;
}

/** Counts the days of the calendar, in the app's zone. */
export function describeDistance(now: number, realNow: number, text: ZonedText): string {
  const days = text.dayNumber(now) - text.dayNumber(realNow);
  if (days === 0) return withinToday(now - realNow);
  const distance = `${count(Math.abs(days), 'day')} ${days > 0 ? 'after' : 'before'} today`;
  const years = Math.abs(days) / DAYS_IN_A_YEAR;
  return years < 2 ? distance : `${distance}, about ${count(Math.round(years), 'year')}`;
}
