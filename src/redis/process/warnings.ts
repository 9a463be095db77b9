// No warning names a key, since a key's name can hold a token.
import { warnOnce } from '../../values/warn.js';

const WARNINGS = {
  absolute:
    "A Redis key was given an absolute expiry (EXPIREAT, EXAT or PXAT) that is in the clock's " +
    "future but the machine's past, so Redis dropped it at once. Start the clock ahead of the " +
    "machine's time, or give a relative expiry (EXPIRE, EX or PX).",
  misread:
    'A Redis key was read just after it was given an absolute expiry (EXPIREAT, EXAT or PXAT), ' +
    "before that was put on the clock. So its TTL was counted from the machine's time, or it was " +
    'still there though it was due. Give a relative expiry (EXPIRE, EX or PX), or await ' +
    'clock.advance(0) before the read.',
  early:
    'A Redis key expired in real time before it was due on the clock. The event loop was blocked, ' +
    'or the expiry was too short to be put off in time. Give the key a longer expiry in this test.',
  field:
    'A field of a Redis hash was given an expiry, which stays on real time: only whole keys ' +
    'follow the clock. Give the expiry to a key, or delete the field in the test.',
  lost:
    "The clock's connection to Redis was lost and has been opened again. Keys that were written " +
    'meanwhile ran on real time until now. Keep Redis up, and its clients connected, in this test.',
};

export function warnOfRedis(kind: keyof typeof WARNINGS): void {
  warnOnce('CLOCK_REDIS_EXPIRY', WARNINGS[kind], kind);
}
