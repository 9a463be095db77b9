import { warn } from '../../values/warn.js';
import { type Effect, wasWork } from '../idle/late-rules.js';
import { watcher } from '../process/watcher.js';
import type { VirtualTimer } from '../timers/virtual-timer.js';
import type { Cause } from '../work/cause.js';
import type { LateOrigin, MovingClock } from '../work/late-work.js';
import type { Task } from '../work/task.js';
import { leftBehindWarning, nameTask, realTimeoutWarning } from './messages.js';

export interface ClockView {
  patience(): number;
  /** Whether the clock may be holding time for a task that has run in this step. */
  hasJustBlockedTask(): boolean;
  /** A queue is not read while a real timer holds time, so any worker may have one. */
  mayHaveDelayedJob(): boolean;
}

function isTimeoutError(error: unknown): boolean {
  const { name, message } = Object(error) as Record<string, unknown>;
  return [name, message].some((text) => typeof text === 'string' && /timed? ?out/i.test(text));
}

/** Notices afterwards that one clock took work for background activity, or the other way round. */
export class WrongGuesses implements MovingClock {
  readonly asyncId = watcher.activity.asyncId;
  private readonly order = watcher.activity.nextOrder();
  /** Each warning is given once for a clock. */
  private readonly given = new Set<'left behind' | 'real timeout'>();

  constructor(private readonly clock: ClockView) {}

  noteMove(): void {
    watcher.noteMove(this);
  }

  noteTimerSet(timer: VirtualTimer): void {
    const cause = watcher.causes.ofEvent;
    if (!this.isLate(cause)) return;
    const { owner } = timer;
    if (owner?.cause.step?.isCurrent) cause.excuse();
    else if (owner && owner !== cause.task) this.noteResumed(owner, cause);
    if (this.mayBeSetUp(cause)) return;
    const effect = timer.isSleep ? 'slept on the clock' : 'set a timer on the clock';
    this.judgeSoon(cause, effect, effect);
  }

  noteWaiterResumed(asyncId: number): void {
    const { ofEvent: cause, task } = watcher.causes;
    const { late } = cause;
    if (!late || !this.isLate(cause)) return;
    late.note('released a waiter');
    const hasTimedOut = task !== undefined && !task.isOpen && task.wasWokenSince(asyncId);
    if (!hasTimedOut || task === late.origin.mayGuard) return;
    const outcome = `resumed ${nameTask(task)}, after a timer of the clock had ended that`;
    this.judgeSoon(cause, 'resumed a task that had timed out', outcome);
  }

  /** Called before the task is closed. */
  noteSettled(task: Task): void {
    const cause = watcher.causes.ofEvent;
    if (this.isLate(cause)) this.noteResumed(task, cause);
    const retry = watcher.realTimers.backOffOf(task);
    if (retry && watcher.calls.moveSince(retry.order)?.clock === this) {
      const outcome = `was still pausing between retries when ${nameTask(task)} ended`;
      this.warnLeftBehind({ kind: 'real timer', name: retry.name }, outcome);
    }
  }

  /** Time waits for a short real timer. If that is a timeout, it wins against work on the clock. */
  noteFailed(task: Task, error: unknown): void {
    const { firedTimer, task: setter, isOfCurrentStep } = watcher.causes.ofEvent;
    if (firedTimer === undefined || setter !== task || !isOfCurrentStep) return;
    const neededTime = task.isAsleep || this.clock.mayHaveDelayedJob();
    if (!neededTime || !isTimeoutError(error) || this.given.has('real timeout')) return;
    this.given.add('real timeout');
    warn('TEST_CLOCK_REAL_TIMEOUT', realTimeoutWarning(firedTimer, task));
  }

  private isLate({ late }: Cause): boolean {
    if (late?.move.clock !== this || this.given.has('left behind')) return false;
    return late.origin.kind === 'real timer' || late.origin.startOrder > this.order;
  }

  /** Work that is older than the clock may be the test's own, unless newer code waited for it. */
  private mayBeSetUp({ late }: Cause): boolean {
    if (!late || late.has('released a waiter')) return false;
    return late.origin.startOrder < this.order;
  }

  private noteResumed(task: Task, cause: Cause): void {
    // Time stood still for this very event, or a warning has already said that it goes on.
    if (this.clock.hasJustBlockedTask() || !task.isAwaited) cause.excuse();
    const effect = cause.task === task ? 'resumed its own task' : 'resumed another task';
    this.judgeSoon(cause, effect, `resumed ${nameTask(task)}`);
  }

  /** Waits a turn, to see what else the late code does. */
  private judgeSoon(cause: Cause, effect: Effect, outcome: string): void {
    const hasReleasedWaiter = cause.late?.has('released a waiter') === true;
    watcher.own.setImmediate(() => {
      const { late } = cause;
      if (!late) return;
      const facts = {
        kind: late.origin.kind,
        effect,
        hasAskedServer: late.has('asked a server'),
        hasIo: watcher.hasOperationOf(cause),
        hasReleasedWaiter,
        hasRenewedItself: late.has('renewed itself'),
        hasLooped: late.has('looped'),
      };
      if (wasWork(facts)) this.warnLeftBehind(late.origin, `later ${outcome}`);
    });
  }

  private warnLeftBehind(work: Pick<LateOrigin, 'kind' | 'name'>, outcome: string): void {
    if (this.given.has('left behind')) return;
    this.given.add('left behind');
    warn('TEST_CLOCK_LEFT_BEHIND', leftBehindWarning(work, outcome, this.clock.patience()));
  }
}
