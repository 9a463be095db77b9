// What the clock says when it has waited in vain, or has guessed wrong.
import type { Overrun } from '../process/stopwatch.js';
import { watcher } from '../process/watcher.js';
import { listLabels } from '../test-clock.error.js';
import { LONG_WAIT } from '../thresholds.js';
import type { LateOrigin } from '../work/late-work.js';
import type { Task } from '../work/task.js';
import type { Work } from '../work/work.js';

/** A wait that has outlasted the patience. */
export interface Stall {
  readonly overrun: Overrun;
  readonly work: readonly Work[];
  /** The replies that were expected too, but not for certain. */
  readonly likely: readonly Work[];
  /** The unsettled tasks that are not sleeping on the clock. */
  readonly awake: readonly Task[];
}

const PUT_ON_CLOCK =
  'put that timer on the clock, with clock.sleep() or the option timers of AppOnClockModule';

/** `hold` alone does not help, since its wait also ends with the patience. */
const FIX_LONG_TIMER =
  'wrap that work in clock.hold() and raise patience above the time it takes, ' +
  `or ${PUT_ON_CLOCK}`;

const listNames = (names: readonly string[]): string => [...new Set(names)].slice(0, 5).join(', ');

export function nameTask({ label }: Task): string {
  return label === undefined ? 'the work of run()' : `the callback of ${listLabels([label])}`;
}

/** The real timers that `tasks` may be blocked on, although time does not wait for them. */
function realTimersOf(tasks: readonly Task[]): string[] {
  const mayBeOf = (task: Task, setter: unknown): boolean =>
    setter === task || (task.isPartlySeen && setter === undefined);
  return watcher.realTimers
    .notWaitedFor()
    .filter(({ wait }) => tasks.some((task) => mayBeOf(task, wait.cause.task)))
    .map(({ name }) => name);
}

/** Only a task with no I/O in flight is likely to be blocked on a real timer. */
function suspectTimers({ work, awake }: Stall): string[] {
  return work.every(({ kind }) => kind === 'message') ? realTimersOf(awake) : [];
}

/** A task that awaits a held promise or a reply looks blocked too, but those explain it. */
function namesOf({ work, likely }: Stall): string[] {
  const isExplained = likely.length > 0 || work.some(({ kind }) => kind === 'hold');
  const named = isExplained ? work.filter(({ kind }) => kind !== 'message') : work;
  return [...named, ...likely].map(({ name }) => name);
}

function describe(stall: Stall): string {
  const { overrun, awake } = stall;
  const timers = suspectTimers(stall);
  const names = listNames(timers.length > 0 ? timers : namesOf(stall));
  const labels = awake.flatMap(({ label }) => label ?? []);
  const sentences = [`The test clock waited ${overrun.millis} real milliseconds for ${names}.`];
  if (labels.length > 0) {
    sentences.push(`The callback of ${listLabels(labels)} neither settled nor slept.`);
  }
  if (labels.length < awake.length) sentences.push('The work given to run() has not settled.');
  return sentences.join(' ');
}

export function stallError(stall: Stall): string {
  const fix =
    suspectTimers(stall).length > 0
      ? `If the work awaits it, ${FIX_LONG_TIMER}.`
      : 'Let it finish, or raise patience.';
  return `${describe(stall)} No timer is pending that could end the wait. ${fix}`;
}

export function stallWarning(stall: Stall): string {
  return `${describe(stall)} Time goes on. ${adviceFor(stall)}`;
}

function adviceFor(stall: Stall): string {
  if (watcher.handles.mayWaitForLock(stall.work)) {
    return (
      'That query may be waiting for a lock: another connection is idle in a transaction. If its ' +
      'code sleeps on the clock, commit before the sleep, or lower patience to shorten this wait.'
    );
  }
  if (suspectTimers(stall).length > 0) return `If the work awaits it, ${FIX_LONG_TIMER}.`;
  const ifSlow = 'If that work is just slow, raise patience.';
  if (stall.overrun.kind === 'endless') {
    return `If it is a loop that never ends, stop it, or let it sleep on the clock. ${ifSlow}`;
  }
  if (stall.work.every(({ kind }) => kind === 'real timer')) {
    return `If it polls for something that needs time to pass, let it sleep on the clock. ${ifSlow}`;
  }
  if (stall.work.every(({ kind }) => kind === 'message')) {
    return `If it waits for a lock that only a later timer frees, lower patience. ${ifSlow}`;
  }
  return ifSlow;
}

/** For a `run` that other timers keep going. */
export function adviceForEndlessRun(work: Task): string {
  const timers = realTimersOf([work]);
  if (timers.length === 0) return 'Check what it waits for.';
  return `Check what it waits for: if that is ${listNames(timers)}, ${FIX_LONG_TIMER}.`;
}

export function leftBehindWarning(
  work: Pick<LateOrigin, 'kind' | 'name'>,
  outcome: string,
  patience: number,
): string {
  const hold = `Wrap that work in clock.hold(), and raise patience if it takes ${patience} ms or more.`;
  const fix = work.kind === 'real timer' ? `${hold} Or ${PUT_ON_CLOCK}.` : hold;
  return `The test clock moved on without ${work.name}, which ${outcome}. ${fix}`;
}

export function realTimeoutWarning(timer: string, task: Task): string {
  return (
    `The test clock held time still for ${timer}, which then timed out ${nameTask(task)} while ` +
    `that seemed to need time to pass. Make that timeout ${LONG_WAIT} ms or longer, which the ` +
    'clock does not wait for, or leave it out. For a library that is no driver or queue, you can ' +
    'also list it in the option timers of AppOnClockModule.'
  );
}
