import { ClockConfigError, InvalidTimeError } from '../values/errors.js';

/** Far more than any real file has. It stops an endless recurrence, and bounds the memory. */
export const MOST_DAYS = 100_000;

/** Gets each entry of a file: its name, and its first and last day, as epoch days. */
export type OnEntry = (name: string, first: number, last: number) => void;

/** @param place The line or the event, if the fault has one. */
export function badFile(reason: string, place?: string): InvalidTimeError {
  return new InvalidTimeError(`Cannot read the holidays${place ? ` at ${place}` : ''}: ${reason}`);
}

/** A version that is too old has other entry points, so it may look the same as none. */
export function missingPeer(name: string, leastVersion: number): ClockConfigError {
  return new ClockConfigError(
    `parseHolidays needs ${name} ${leastVersion} or later for this file: npm install ${name}@latest`,
  );
}

/** How many of `marks` the text has. A pattern would hold all its matches in memory. */
export function countIn(text: string, marks: string): number {
  let count = 0;
  for (const mark of marks) {
    for (let at = text.indexOf(mark); at >= 0; at = text.indexOf(mark, at + 1)) count++;
  }
  return count;
}
