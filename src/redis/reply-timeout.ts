import { Clock } from '../clock/clock.js';

const TICK_MILLIS = 250;
const TICKS = 12;

/**
 * Rejects if Redis stays silent for three seconds. It counts ticks, so that a blocked event loop or
 * a breakpoint is not taken for silence.
 */
export function withReplyTimeout<Reply>(reply: Promise<Reply>): Promise<Reply> {
  return new Promise((resolve, reject) => {
    let ticks = 0;
    const timer = Clock.system().setInterval(() => {
      ticks++;
      if (ticks === TICKS) fail(new Error('it did not reply within 3 seconds'));
    }, TICK_MILLIS);

    function succeed(value: Reply): void {
      timer.cancel();
      resolve(value);
    }

    function fail(error: Error): void {
      timer.cancel();
      reject(error);
    }

    reply.then(succeed, fail);
  });
}
