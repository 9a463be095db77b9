import { civilDateOf, daysInMonth } from '../values/epoch-day.js';
import { badOption } from '../values/options.js';
import type { OpenDayIndex } from './open-day-index.js';

/** How a closed day moves to an open one. */
export type BusinessDayConvention =
  | 'following'
  | 'modified-following'
  | 'half-month-modified-following'
  | 'preceding'
  | 'modified-preceding'
  | 'nearest'
  | 'unadjusted';

type Adjust = (index: OpenDayIndex, day: number) => number;

const MID_MONTH = 15;

const following: Adjust = (index, day) => index.add(day, 0);
const preceding: Adjust = (index, day) => (index.isOpen(day) ? day : index.add(day, -1));

/**
 * The first open day from `day` to `limit`, either way. It looks no further, so that a modified
 * convention works in a calendar's last month.
 */
export function firstOpenDay(index: OpenDayIndex, day: number, limit: number): number | undefined {
  const step = limit < day ? -1 : 1;
  for (let next = day; next !== limit + step; next += step) if (index.isOpen(next)) return next;
  return undefined;
}

/** The first and last day of the month that contains `day`. */
export function monthAround(day: number): { first: number; last: number } {
  const date = civilDateOf(day);
  const first = day - date.day + 1;
  return { first, last: first + daysInMonth(date.year, date.month) - 1 };
}

const CONVENTIONS: Record<BusinessDayConvention, Adjust> = {
  following,
  preceding,
  'modified-following': (index, day) =>
    firstOpenDay(index, day, monthAround(day).last) ?? preceding(index, day),
  'modified-preceding': (index, day) =>
    firstOpenDay(index, day, monthAround(day).first) ?? following(index, day),
  'half-month-modified-following': (index, day) => {
    const { first, last } = monthAround(day);
    const middle = first + MID_MONTH - 1;
    return firstOpenDay(index, day, day <= middle ? middle : last) ?? preceding(index, day);
  },
  nearest: (index, day) => {
    // Looks outward in turn, so that the far side may lie beyond the calendar's range.
    for (let distance = 0; distance <= 366; distance++) {
      if (index.isOpen(day + distance)) return day + distance;
      if (index.isOpen(day - distance)) return day - distance;
    }
    const [after, before] = [following(index, day), preceding(index, day)];
    return after - day <= day - before ? after : before;
  },
  unadjusted: (_, day) => day,
};

export function readConvention(name: unknown): Adjust {
  if (typeof name === 'string' && Object.hasOwn(CONVENTIONS, name)) {
    return CONVENTIONS[name as BusinessDayConvention];
  }
  throw badOption('convention', name, `one of ${Object.keys(CONVENTIONS).join(', ')}`);
}
