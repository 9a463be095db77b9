// An unsettled task with no I/O in flight awaits either the clock, perhaps through a lock, or a
// message that Node cannot report in advance. These rules tell which, or guess.
import type { Sent } from '../work/cause.js';

/** See `Task` for each of these. */
export interface TaskFacts {
  readonly isAwaited: boolean;
  readonly isAsleep: boolean;
  readonly isPartlySeen: boolean;
  readonly hasJustBlocked: boolean;
  readonly clockTimerCount: number;
  readonly lastSent: Sent | undefined;
  readonly hasSetTimerSinceSending: boolean;
}

export interface AppFacts {
  readonly canSeeEventLoop: boolean;
  readonly hasClockTimers: boolean;
  readonly hasWorkerThread: boolean;
  /** A child's IPC, or a subscription to Redis or PostgreSQL. */
  readonly hasSubscription: boolean;
  /** Anything else that may report at any time: UDP, a file watcher, an unknown protocol. */
  readonly hasListener: boolean;
  /** Whether some code is, or may well be, waiting for time to pass. */
  isClockAwaited(): boolean;
  /** Whether background activity is about to run again. */
  hasPoller(): boolean;
}

/** What a task is waiting for. Time may move only for `the clock`, and waits briefly for a `maybe`. */
export type Awaited =
  | 'the clock'
  | 'something unseen'
  | 'a worker thread'
  | 'a message'
  | 'maybe a message'
  | 'maybe a poller';

/** Gives `undefined` if it does not apply. */
type Rule = (task: TaskFacts, app: AppFacts) => Awaited | undefined;

const noTimerCouldWakeIt: Rule = (_task, app) =>
  app.hasClockTimers ? undefined : 'something unseen';

const patienceHasRunOut: Rule = (task) => (task.isAwaited ? undefined : 'the clock');

const aThreadIsBusy: Rule = (task, app) =>
  app.hasWorkerThread && !task.isPartlySeen && !task.isAsleep ? 'a worker thread' : undefined;

const itHasAsked: Rule = (task, app) => {
  const sent = task.lastSent;
  const hasPublished = sent?.kind === 'message' && app.hasSubscription;
  const hasWritten = sent?.kind === 'bytes' && sent.connection.isOpaque;
  if (!hasPublished && !hasWritten) return undefined;
  // A timer that was set afterwards may be a pause, or the reply's timeout.
  return task.hasSetTimerSinceSending ? undefined : 'a message';
};

const theRuntimeHidesItsIo: Rule = (task, app) => {
  if (app.canSeeEventLoop || task.isAsleep) return undefined;
  return task.clockTimerCount > 0 ? 'maybe a message' : 'a message';
};

const aMessageCouldCome: Rule = (task, app) => {
  if (!app.hasSubscription && !app.hasListener && !app.hasWorkerThread) return undefined;
  if (task.clockTimerCount === 0) {
    // While other code waits on the clock, the task may be waiting for that code.
    return app.isClockAwaited() ? 'maybe a message' : 'a message';
  }
  const kind = task.lastSent?.kind;
  return kind === 'message' || kind === 'script' ? 'maybe a message' : undefined;
};

/** A poller may hold a lock that the task needs, or send the batch that the task has joined. */
const aPollerCouldFreeIt: Rule = (task, app) => {
  const isBlocked = task.hasJustBlocked && task.clockTimerCount === 0 && !task.isPartlySeen;
  return isBlocked && app.hasPoller() ? 'maybe a poller' : undefined;
};

/** The first that applies decides. */
const RULES: readonly Rule[] = [
  noTimerCouldWakeIt,
  patienceHasRunOut,
  aThreadIsBusy,
  itHasAsked,
  theRuntimeHidesItsIo,
  aMessageCouldCome,
  aPollerCouldFreeIt,
];

export function awaitedBy(task: TaskFacts, app: AppFacts): Awaited {
  for (const rule of RULES) {
    const awaited = rule(task, app);
    if (awaited) return awaited;
  }
  return 'the clock';
}

/** Whether it awaits the clock whatever the app does, so that the rules need not be asked. */
export function isSoundAsleep(task: TaskFacts): boolean {
  return task.isAsleep && task.lastSent === undefined;
}
