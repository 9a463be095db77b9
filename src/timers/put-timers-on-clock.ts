import { createHook } from 'node:async_hooks';
import type { Clock } from '../clock/clock.js';
import { TIMING } from '../clock/timing.js';
import { ClockConfigError } from '../values/errors.js';
import { warnOnce } from '../values/warn.js';
import { OWN_FOLDER, filesAbove } from './call-stack.js';
import { PHASE_DEPTH, nestPhase } from './nest-phase.js';
import { type NodeTimeout, canParkTimeouts, delayOfNew } from './node-timeout.js';
import { Setters } from './setters.js';
import { StallHint } from './stall-hint.js';
import { type AppTimers, TimerOnClock } from './timer-on-clock.js';
import { TIMERS_WARNING } from './warning.js';

/** A timer this short only lets other code run first, so it stays real. */
const LONGEST_REAL_DELAY = 1;
/** Node's own frames and a spy's come before the caller's. */
const CALLER_DEPTH = 16;

function checkRuntime(): void {
  if (OWN_FOLDER === undefined) {
    throw new ClockConfigError(
      "The option timers cannot tell the app's code from a library's, since the stack does not " +
        'show their files. Run the tests without a bundler, or leave the option out.',
    );
  }
  if (!canParkTimeouts()) {
    throw new ClockConfigError(
      "The option timers cannot work with this runtime's timers. Use a version of Node that the " +
        'manual names, or upgrade nestjs-clock.',
    );
  }
}

/** The fake timers of Jest, Vitest and Sinon carry their clock. */
function warnOfFakeTimers(): void {
  const globals: unknown[] = ['setTimeout', 'setInterval'].map((name) =>
    Reflect.get(globalThis, name),
  );
  if (!globals.some((each) => typeof each === 'function' && 'clock' in each)) return;
  warnOnce(
    TIMERS_WARNING,
    'Fake timers have replaced setTimeout or setInterval, so the option timers cannot put them ' +
      'on the test clock. Use one or the other.',
    'fake timers',
  );
}

/**
 * Until the returned function is called, a test clock fires the timers that the app's own code,
 * RxJS and `packages` set. Those that are still pending then go on in real time.
 */
export function putTimersOnClock(clock: Clock, packages: readonly string[]): () => void {
  checkRuntime();
  warnOfFakeTimers();
  const source = clock[TIMING].timers;
  const isInCall = (): boolean => source.control?.isInCall === true;
  const setters = new Setters(packages);
  const app: AppTimers = { source, pending: new Set(), isOn: true };
  const hint = new StallHint(app, isInCall);

  // Node reports each timer here before it schedules it, whichever function made it.
  function init(_id: number, type: string, _trigger: number, resource: object): void {
    if (type !== 'Timeout') return;
    const handle = resource as NodeTimeout;
    const millis = delayOfNew(handle);
    if (millis === undefined || millis <= LONGEST_REAL_DELAY) return;
    const setter = setters.nameOf(filesAbove(init, CALLER_DEPTH));
    if (setter === undefined) return;
    if (isInCall()) {
      new TimerOnClock(app, handle, millis, setter);
      return;
    }
    const phase = nestPhase(filesAbove(init, PHASE_DEPTH));
    // Nothing moves the clock during a plain `await app.close()`.
    if (phase === 'closing') return;
    const timer = new TimerOnClock(app, handle, millis, setter);
    const isBackground = phase === 'starting' && !timer.isSleep;
    if (!isBackground) hint.watch(timer);
  }

  const hook = createHook({ init }).enable();
  return () => {
    hook.disable();
    app.isOn = false;
    hint.stop();
    for (const timer of app.pending) timer.leaveClock();
    warnOfFakeTimers();
  };
}
