import { createHook } from 'node:async_hooks';
import type { Clock } from '../clock/clock.js';
import { TIMING } from '../clock/timing.js';
import { ClockConfigError } from '../values/errors.js';
import { warnOnce } from '../values/warn.js';
import { CALLER_DEPTH, OWN_FOLDER, filesAbove } from '../clock/call-stack.js';
import { takeEarlyTimers } from './early-timers.js';
import { START_UP_DEPTH, isStartingUp, onStarted, watchClose } from './nest-lifecycle.js';
import { type NodeTimeout, canParkTimeouts, delayOfNew } from './node-timeout.js';
import { Setters } from './setters.js';
import { LONGEST_SHORT_DELAY, ShortTimers } from './short-timers.js';
import { StallHint } from './stall-hint.js';
import { type AppTimers, TimerOnClock } from './timer-on-clock.js';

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
  const globals = ['setTimeout', 'setInterval'].map((name): unknown =>
    Reflect.get(globalThis, name),
  );
  if (!globals.some((each) => typeof each === 'function' && 'clock' in each)) return;
  warnOnce(
    'CLOCK_TIMERS',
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
  const app: AppTimers = { source, pending: new Set(), state: 'open' };
  const setters = new Setters(packages);
  const shortTimers = new ShortTimers(source);
  const hint = new StallHint(app);

  for (const { handle, millis, files } of takeEarlyTimers()) {
    const setter = setters.find(files);
    if (!setter || millis <= LONGEST_SHORT_DELAY) continue;
    const timer = new TimerOnClock(app, handle, millis, setter);
    if (timer.isSleep) hint.watch(timer);
  }

  // Node reports each timer here before it schedules it, whichever function made it.
  function init(_id: number, type: string, _trigger: number, resource: object): void {
    if (type !== 'Timeout') return;
    const handle = resource as NodeTimeout;
    const millis = delayOfNew(handle);
    if (millis === undefined) return;
    const setter = setters.find(filesAbove(init, CALLER_DEPTH));
    if (!setter) return;
    const isInCall = source.control?.isInCall === true;
    if (millis <= LONGEST_SHORT_DELAY) {
      if (!isInCall || setter.kind !== 'package') return;
      shortTimers.note(setter.name, handle);
      if (!shortTimers.isWaitingForTime(setter.name)) return;
    }
    const timer = new TimerOnClock(app, handle, millis, setter);
    if (isInCall) return;
    const isBackground = !timer.isSleep && isStartingUp(filesAbove(init, START_UP_DEPTH));
    if (!isBackground) hint.watch(timer);
  }

  const hook = createHook({ init }).enable();
  // What start-up leaves pending, such as a loop of pauses, is awaited by no test.
  const stopWatchingStart = onStarted(clock, () => hint.forgetAll());
  const stopWatchingClose = watchClose(clock, app);
  return () => {
    hook.disable();
    stopWatchingStart();
    stopWatchingClose();
    app.state = 'closed';
    hint.forgetAll();
    for (const timer of app.pending) timer.leaveClock();
    warnOfFakeTimers();
  };
}
