// The time is one number in a sequence, so every open transaction sees a move at once, and whole.
import type { AppTime, TimeOwner } from '../../clock/follower.js';

export const SEQUENCE = 'nestjs_clock._state';

/** The advisory lock of whoever may change the schema. A test holds it until it ends. */
export const TURN_LOCK = '1852007284, 1';

/** The advisory lock that shows a test to be alive. Readers probe it. */
export const TEST_LOCK = '1852007284, 2';

/** The low three bits. With none of them set, the time is real. */
export const STILL = 1;
export const RUNNING = 2;
export const OF_A_TEST = 4;

/** Above those bits are microseconds: since 1970 if still, and ahead of real time if running. */
export function encode(time: AppTime, owner: TimeOwner): string {
  if (time.kind === 'real') return '0';
  const nanos = time.kind === 'still' ? time.epochNanos : time.offsetNanos;
  const micros = nanos / 1000n - (nanos % 1000n < 0n ? 1n : 0n);
  const kind = time.kind === 'still' ? STILL : RUNNING;
  const flags = owner === 'process' ? kind + OF_A_TEST : kind;
  return String(micros * 8n + BigInt(flags));
}

export function isTravelling(stored: bigint): boolean {
  return stored !== 0n && (stored & BigInt(OF_A_TEST)) === 0n;
}
