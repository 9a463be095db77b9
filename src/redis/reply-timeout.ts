import { Clock } from '../clock/clock.js';

const TICK_MILLIS = 250;
const TICKS = 12;

/**
 * Rejects if Redis stays silent for three seconds. It counts ticks, so that a blocked event loop or
 * a breakpoint is not taken for silence.
 */
export async function withReplyTimeout<Reply>(reply: Promise<Reply>): Promise<Reply> {
  let giveUp: (error: Error) => void;
  const silence = new Promise<never>((_, reject) => (giveUp = reject));
  let ticks = 0;
  const timer = Clock.system().setInterval(() => {
    ticks++;
    if (ticks === TICKS) giveUp(new Error('it did not reply within 3 seconds'));
  }, TICK_MILLIS);
  try {
    return await Promise.race([reply, silence]);
  } finally {
    timer.cancel();
  }
}
