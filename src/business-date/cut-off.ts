import { kindOf } from '../values/kind.js';
import { badOption } from '../values/options.js';
import { Temporal } from '../values/temporal.js';

/** A local time of day. `undefined` is the day's end. */
export type CutOff = Temporal.PlainTime | undefined;

export function readCutOff(input: unknown = '17:00'): CutOff {
  const isText = typeof input === 'string' || kindOf(input) === 'Temporal.PlainTime';
  const text = isText ? String(input).trim() : '';
  if (/^24:00(:00)?$/.test(text)) return undefined;
  if (!/^([01]?\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,9})?)?$/.test(text)) {
    throw badOption('cutOff', input, "a local time such as '17:00', or '24:00' for none");
  }
  return Temporal.PlainTime.from(text[1] === ':' ? `0${text}` : text);
}

/** Compares instants and not wall times, so that a repeated hour cannot reopen the day. */
export function isBeforeCutOff(moment: Temporal.ZonedDateTime, cutOff: CutOff): boolean {
  return !cutOff || moment.epochNanoseconds < moment.withPlainTime(cutOff).epochNanoseconds;
}
