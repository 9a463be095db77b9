// Watches the process's async work through one hook, for all test clocks, from when the first is made.
import { AsyncResource, createHook, executionAsyncResource } from 'node:async_hooks';
import { channel, subscribe, unsubscribe } from 'node:diagnostics_channel';
import { isPromise } from 'node:util/types';
import { BRIEF_WAIT } from '../thresholds.js';
import { type Cause, currentCause, setCause, taskContext } from './cause.js';
import { type NodeTimer, activeRequests, canSeeEventLoop, isLive } from './node-internals.js';
import { OWN_TIMER, isMakingOwnTimer } from './node-timers.js';
import { connectionBehind, noteChange, noteHandle, openHandles } from './open-handles.js';
import { type Operation, nameOfRequest, operationOf } from './operations.js';
import { RealWait, noteCallStart } from './real-wait.js';
import type { Work } from './work.js';

/** Called after each event, with whether it was progress of the app's own work. */
export const eventListeners = new Set<(isProgress: boolean) => void>();

const causes = new WeakMap<object, Cause | RealWait>();
const operations = new Map<object, Operation>();
let sizeToPruneAt = 0;
let hasRequests = true;
let calls = 0;
let isOn = false;

const hook = createHook({
  init(_id: number, type: string, _trigger: number, resource: object): void {
    if (type === 'PROMISE' || isMakingOwnTimer || resource instanceof AsyncResource) return;
    noteChange();
    if (type === 'TickObject') return;
    hasRequests = true;
    noteHandle(type, resource);
    if (type === 'Timeout') {
      const timer = resource as NodeTimer;
      addTimer(timer, new RealWait(timer._idleTimeout ?? 0, Boolean(timer._repeat)));
      return;
    }
    const cause = currentCause();
    causes.set(resource, cause);
    add(operationOf(type, resource, cause, calls > 0));
  },

  before(): void {
    const resource = executionAsyncResource();
    // Most events are promises, and this test is quicker than the one below for those of any realm.
    if (resource instanceof Promise) return;
    if (OWN_TIMER in resource) setCause({});
    // Promises and ticks run straight after the event that caused them.
    else if (!isPromise(resource) && !(resource instanceof AsyncResource || isTick(resource))) {
      if (!operations.get(resource)?.isStream) operations.delete(resource);
      const cause = connectionBehind(resource)?.wake() ?? wake(resource);
      setCause(cause);
      noteChange();
      noteEvent(!cause.isBackground && !(resource as Partial<NodeTimer>)._repeat);
    }
  },
});

const isTick = (resource: object): boolean => 'callback' in resource && 'args' in resource;

function wake(resource: object): Cause {
  const timer = resource as NodeTimer;
  const noted = causes.get(resource) ?? { isBackground: Boolean(timer._repeat) };
  if (!(noted instanceof RealWait)) return noted;
  const isWork = calls > 0 ? timer.hasRef() && noted.isWork() : !noted.isBackground;
  noted.cause.isBackground = !isWork;
  if (timer._repeat) addTimer(timer, new RealWait(noted.millis, true, noted.cause));
  return noted.cause;
}

function addTimer(key: NodeTimer, wait: RealWait): void {
  causes.set(key, wait);
  const name = `a real timer of ${wait.millis} ms`;
  // An older timeout is not the test's: Vitest's reporter sets one after every test.
  const ignoreIfOld = !key._repeat;
  add({ key, name, ignoreIfOld, isAlive: () => isLive(key), isWork: () => wait.isWork() });
}

function add(operation: Operation | undefined): void {
  if (!operation) return;
  if (operations.size > sizeToPruneAt) {
    for (const { key, isAlive } of operations.values()) if (!isAlive()) operations.delete(key);
    sizeToPruneAt = 2 * operations.size + 100;
  }
  operations.set(operation.key, operation);
}

function forgetFetch(message: unknown): void {
  if (operations.delete((message as { request: object }).request)) noteEvent(false);
}

/** Jest loads this file anew for each test file. The newest copy tells the older ones to stop. */
const TAKE_OVER = 'nestjs-clock:watching';

const SUBSCRIPTIONS = Object.entries({
  // Before its first request, fetch compiles its parser, which no hook reports.
  'undici:request:create': (message: unknown): void => {
    const key = (message as { request: object }).request;
    add({ key, name: 'a fetch to be sent', cause: currentCause(), isAlive: () => true });
  },
  'undici:client:sendHeaders': forgetFetch,
  'undici:request:headers': forgetFetch,
  'undici:request:error': forgetFetch,
  [TAKE_OVER]: (): void => {
    if (calls > 0) return;
    isOn = false;
    hook.disable();
    taskContext.disable();
    operations.clear();
    for (const [name, listener] of SUBSCRIPTIONS) unsubscribe(name, listener);
  },
});

export function startWatching(): void {
  if (isOn || !canSeeEventLoop) return;
  channel(TAKE_OVER).publish({});
  isOn = hasRequests = true;
  hook.enable();
  for (const [name, listener] of SUBSCRIPTIONS) subscribe(name, listener);
  noteChange();
  openHandles();
}

/** Runs one call of a clock. */
export async function duringCall(call: () => Promise<unknown>): Promise<void> {
  startWatching();
  noteCallStart();
  calls++;
  await call().finally(() => calls--);
}

export function noteEvent(isProgress: boolean): void {
  for (const listener of eventListeners) listener(isProgress);
}

/** Whether background activity is about to run again, and so could end a task's wait. */
export function hasPoller(): boolean {
  return [...pendingOperations(true), ...openHandles().work].some(({ key, cause }) => {
    const wait = causes.get(key);
    return wait instanceof RealWait ? wait.millis < BRIEF_WAIT : cause?.isBackground;
  });
}

/** The timers, thread-pool jobs and requests that time waits for, or with `isAll` all in flight. */
export function pendingOperations(isAll = false): Work[] {
  const pending: Work[] = [];
  for (const operation of operations.values()) {
    if (!operation.isAlive()) operations.delete(operation.key);
    else if (isAll || (operation.isWork?.() ?? true)) pending.push(operation);
  }
  const requests = hasRequests ? activeRequests() : [];
  hasRequests = requests.length > 0;
  for (const key of requests) {
    const name = nameOfRequest(key);
    if (name) pending.push({ key, name, cause: causes.get(key) ?? {} });
  }
  return pending;
}
