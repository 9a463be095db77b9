import type { AppTime } from '../clock/follower.js';
import { NANOS_PER_MILLI } from '../values/duration.js';

/** The app's time in whole milliseconds, as Redis counts. */
export interface ToldTime {
  readonly kind: AppTime['kind'];
  /** Since the epoch for a still time. Otherwise how far it is ahead of the machine. */
  readonly millis: number;
}

export const REAL_TIME: ToldTime = { kind: 'real', millis: 0 };

export function toldTimeOf(time: AppTime): ToldTime {
  if (time.kind === 'real') return REAL_TIME;
  const nanos = time.kind === 'still' ? time.epochNanos : time.offsetNanos;
  return { kind: time.kind, millis: Number(nanos / NANOS_PER_MILLI) };
}
