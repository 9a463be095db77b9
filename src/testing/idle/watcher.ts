// Watches the process's async work through one hook, for all test clocks, from when the first is made.
import { AsyncResource, createHook, executionAsyncResource } from 'node:async_hooks';
import { channel, subscribe, unsubscribe } from 'node:diagnostics_channel';
import { isPromise } from 'node:util/types';
import { warnOnce } from '../../values/warn.js';
import { BRIEF_WAIT, DEFAULT_PATIENCE } from '../thresholds.js';
import { type Cause, currentCause, setCause, taskContext } from './cause.js';
import { type NodeTimer, activeRequests, canSeeEventLoop } from './node-internals.js';
import { connectionBehind, noteHandle, openHandles } from './open-handles.js';
import { type Operation, earlierOperation, operationOf, timerOperation } from './operations.js';
import { OWN_TIMER, isMakingOwnTimer, note, ownWork, realNow } from './real-time.js';
import { RealWait, calls } from './real-wait.js';

const causes = new WeakMap<object, Cause | RealWait>();
const operations = new Map<object, Operation>();
let sizeToPruneAt = 0;
let isOn = false;

const hook = createHook({
  init(_id: number, type: string, _trigger: number, resource: object): void {
    if (type === 'PROMISE' || isMakingOwnTimer || resource instanceof AsyncResource) return;
    if (ownWork.getStore()) {
      if (type !== 'TickObject') Object.assign(resource, { [OWN_TIMER]: true });
      return;
    }
    note('event');
    if (type === 'Timeout') addTimer(resource as NodeTimer, currentCause());
    else if (type !== 'TickObject') addResource(type, resource);
  },

  before(): void {
    const resource = executionAsyncResource();
    // Most events are promises, and this test is quicker than the one below for those of any realm.
    if (resource instanceof Promise) return;
    if (OWN_TIMER in resource) setCause({});
    // Promises and ticks run straight after the event that caused them.
    else if (!isPromise(resource) && !(resource instanceof AsyncResource || isTick(resource))) {
      if (!operations.get(resource)?.isStream) operations.delete(resource);
      const cause = connectionBehind(resource)?.wake() ?? wake(resource as NodeTimer);
      setCause(cause);
      note('event');
      if (!cause.isBackground && !(resource as NodeTimer)._repeat) note('progress');
    }
  },
});

const isTick = (resource: object): boolean => 'callback' in resource && 'args' in resource;

function wake(resource: NodeTimer): Cause {
  const noted = causes.get(resource) ?? { isBackground: Boolean(resource._repeat) };
  if (!(noted instanceof RealWait)) return noted;
  noted.cause.isBackground = !noted.isWork() || (calls.running > 0 && !resource.hasRef());
  if (resource._repeat) addTimer(resource, noted.cause);
  return noted.cause;
}

function addTimer(timer: NodeTimer, cause: Cause): void {
  const wait = new RealWait(timer._idleTimeout ?? 0, Boolean(timer._repeat), cause);
  causes.set(timer, wait);
  if (wait.millis < DEFAULT_PATIENCE) add(timer, timerOperation(timer, wait));
}

function addResource(type: string, resource: object): void {
  causes.set(resource, currentCause());
  add(resource, operationOf(type, resource, currentCause()));
  noteHandle(type, resource);
}

function add(resource: object, operation: Operation | undefined): void {
  if (operations.size > sizeToPruneAt) sizeToPruneAt = 2 * liveOperations().length + 100;
  if (operation) operations.set(resource, operation);
}

function liveOperations(): Operation[] {
  for (const [key, { isAlive }] of operations) if (isAlive?.() === false) operations.delete(key);
  return [...operations.values()];
}

/** The timers, requests and thread-pool jobs that time waits for. */
export const pendingOperations = (): Operation[] =>
  liveOperations().filter(({ isWork }) => isWork?.() ?? true);

/** Whether background activity is about to run again, and so could end a task's wait. */
export const hasPoller = (): boolean =>
  [...liveOperations(), ...openHandles().work].some(({ millis, cause }) =>
    millis === undefined ? cause?.isBackground : millis < BRIEF_WAIT,
  );

const requestOf = (message: unknown): object => (message as { request: object }).request;
const forgetFetch = (message: unknown): boolean => operations.delete(requestOf(message));

/** Jest loads this file anew for each test file. The newest copy tells the older ones to stop. */
const TAKE_OVER = 'nestjs-clock:watching';

const SUBSCRIPTIONS = Object.entries({
  // Before its first request, fetch compiles its parser, which no hook reports.
  'undici:request:create': (message: unknown) => addResource('FETCH', requestOf(message)),
  'undici:client:sendHeaders': forgetFetch,
  'undici:request:headers': forgetFetch,
  'undici:request:error': forgetFetch,
  [TAKE_OVER]: (): void => {
    if (calls.running > 0) return;
    isOn = false;
    hook.disable();
    taskContext.disable();
    ownWork.disable();
    operations.clear();
    for (const [name, listener] of SUBSCRIPTIONS) unsubscribe(name, listener);
  },
});

export function startWatching(): void {
  if (!canSeeEventLoop) {
    warnOnce(
      'TEST_CLOCK_RUNTIME',
      'This runtime does not show its I/O as Node does, so a TestClock waits only for timer ' +
        'callbacks, the work of run() and what hold() is given.',
    );
  } else if (!isOn) {
    channel(TAKE_OVER).publish({});
    isOn = true;
    hook.enable();
    for (const [name, listener] of SUBSCRIPTIONS) subscribe(name, listener);
    for (const request of activeRequests()) add(request, earlierOperation(request));
  }
  note('event');
  openHandles();
}

/** Runs one call of a clock. */
export async function duringCall(call: () => Promise<unknown>): Promise<void> {
  startWatching();
  [calls.running, calls.startedAt] = [calls.running + 1, realNow()];
  await call().finally(() => calls.running--);
}
