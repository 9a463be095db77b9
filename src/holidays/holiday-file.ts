import { ClockConfigError, InvalidTimeError } from '../values/errors.js';

/** Far more than any real file has. It stops an endless recurrence, and bounds the memory. */
export const MOST_DAYS = 100_000;

/** It bounds the time and memory that a very wide file takes. */
export const MOST_SURVEYED_FIELDS = 50;

/** A row of a CSV file, or one occurrence of an event. Days are epoch days. */
export interface Entry {
  readonly name: string;
  /** The whole days that it covers. `last` is before `first` if there is none. */
  readonly first: number;
  readonly last: number;
  /** The first and last day that it touches, if it covers either only in part. */
  readonly partDays?: readonly [first: number, last: number] | undefined;
  /** True if `last` was written as an end date with no time. */
  readonly includesEndDate?: boolean;
  /** A sentence for the warning, if its publisher may have meant other days. */
  readonly doubt?: string | undefined;
  /** Its cells by header, or its properties by name. */
  fields(): Readonly<Record<string, string>>;
  /** The fields to search for signs that the file holds more than holidays. */
  surveyedFields(): readonly (readonly [key: string, value: string])[];
}

export type OnEntry = (entry: Entry) => void;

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
