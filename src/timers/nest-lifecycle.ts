import { NestApplication, NestApplicationContext } from '@nestjs/core';
import type { Clock } from '../clock/clock.js';
import { CLOCK } from '../clock/clock.token.js';
import { wrapMethod } from '../nest/wrap-method.js';
import type { AppTimers } from './timer-on-clock.js';

/** Deep enough to reach Nest through a chain of RxJS operators. */
export const START_UP_DEPTH = 100;

const START_UP_FILE =
  /\/@nestjs\/core\/(hooks\/on-(module-init|app-bootstrap)\.hook|injector\/instance-loader)\.js$/;

/** Whether Nest's start-up calls or awaits the running code. Only the hint depends on it. */
export function isStartingUp(files: readonly string[]): boolean {
  return files.some((file) => START_UP_FILE.test(file));
}

function usesClock(context: NestApplicationContext, clock: Clock): boolean {
  try {
    return context.get(CLOCK, { strict: false }) === clock;
  } catch {
    return false;
  }
}

/** Calls back when an app on `clock` has started. Gives the function that stops it. */
export function onStarted(clock: Clock, callback: () => void): () => void {
  async function init(context: NestApplicationContext, original: () => unknown): Promise<unknown> {
    const result = await original();
    if (usesClock(context, clock)) callback();
    return result;
  }
  const stoppers = [NestApplicationContext, NestApplication].map(({ prototype }) =>
    wrapMethod(prototype, 'init', init),
  );
  return () => stoppers.forEach((stop) => stop());
}

/**
 * Lets real time end the timers while an app on `clock` closes. A module's own hook would be too
 * late, since Nest awaits the app's hooks first. Gives the function that stops it.
 */
export function watchClose(clock: Clock, app: AppTimers): () => void {
  async function close(context: NestApplicationContext, original: () => unknown): Promise<unknown> {
    if (!usesClock(context, clock)) return original();
    app.state = 'closing';
    for (const timer of app.pending) timer.raceRealTime();
    try {
      return await original();
    } finally {
      reopen(app);
    }
  }
  return wrapMethod(NestApplicationContext.prototype, 'close', close);
}

/** If the timers are still on the clock, it was another app on the same clock that closed. */
function reopen(app: AppTimers): void {
  if (app.state === 'closing') app.state = 'open';
}
