import { isPromise } from 'node:util/types';
import type { Runnable } from '../../clock/timer.js';
import { watcher } from '../process/watcher.js';
import { TestClockError, listLabels } from '../test-clock.error.js';
import { TIMERS_PER_TURN } from '../thresholds.js';
import type { VirtualTimer } from '../timers/virtual-timer.js';
import { VirtualTimers } from '../timers/virtual-timers.js';
import type { Cause } from '../work/cause.js';
import { type Outcome, fireBatch } from './batch.js';
import { CallErrors } from './call-errors.js';
import { Followers } from './followers.js';
import { IdleCheck } from './idle-check.js';
import { IdleHelpers } from './idle-helpers.js';
import { type Plan, planThrough, planUpTo } from './plans.js';
import { Tasks } from './tasks.js';
import { WrongGuesses } from './wrong-guesses.js';

/** Runs a test clock's timers, one call after another, and each timer with the app idle. */
export class Advancer {
  readonly errors = new CallErrors();
  readonly followers = new Followers();
  readonly helpers = new IdleHelpers();
  readonly advanceListeners = new Set<() => void>();
  private readonly wrongGuesses: WrongGuesses = new WrongGuesses({
    patience: () => this.patience,
    hasJustBlockedTask: () => this.tasks.findRestless().some((task) => task.hasJustBlocked),
    mayHaveDelayedJob: () => this.helpers.isAnyInUse,
  });
  readonly tasks = new Tasks(this.errors, this.wrongGuesses);
  readonly timers = new VirtualTimers(this.tasks, () => this.onMove());
  private readonly idleCheck: IdleCheck;
  private lastCall: Promise<unknown> = Promise.resolve();

  constructor(readonly patience: number) {
    watcher.start();
    this.idleCheck = new IdleCheck(this.tasks, this.timers, this.helpers, patience);
    this.timers.startListeners.add((timer) => this.wrongGuesses.noteTimerSet(timer));
  }

  /** `findEnd` gives the end in elapsed time, once earlier calls have ended. */
  advance(findEnd: () => bigint): Promise<void> {
    this.admitCaller();
    for (const listener of this.advanceListeners) listener();
    return this.enqueue(planUpTo(findEnd, this.timers, this.patience));
  }

  async run<Result>(work: Runnable<Result>): Promise<Result> {
    const callersCause = this.admitCaller();
    // A promise has already started, and must get its handlers at once.
    if (this.followers.all.size > 0 && !isPromise(work)) await this.followers.tell();
    const { task, outcome } = this.tasks.start(work);
    // What the test starts next is not caused by `work`.
    watcher.causes.enter(callersCause);
    const plan = planThrough(task, this.timers, this.patience);
    try {
      await this.enqueue(plan);
    } finally {
      plan.return(undefined);
      this.tasks.close(task);
    }
    return outcome;
  }

  private onMove(): void {
    this.followers.noteChange();
    this.wrongGuesses.noteMove();
  }

  /** Refuses a call from this clock's own tasks. Any other caller is the test: gives its cause. */
  private admitCaller(): Cause {
    const { task } = watcher.causes;
    if (task?.isOpen && task.owner === this.tasks) {
      const caller = task.label ? `The timer ${listLabels([task.label])}` : 'The work of run()';
      throw new TestClockError(
        `${caller} tried to advance the clock that is running it. ` +
          'Use clock.sleep() there, and advance from the test.',
      );
    }
    watcher.start();
    watcher.causes.notePause();
    const cause = watcher.causes.current;
    cause.claimForTest();
    return cause;
  }

  private enqueue(plan: Plan): Promise<void> {
    const call = this.lastCall.then(() => this.makeCall(plan));
    this.lastCall = call.catch(() => undefined);
    // If the caller is a task of another clock, that clock waits.
    const caller = watcher.causes.task;
    return caller?.isOpen ? caller.owner.hold(call) : call;
  }

  private async makeCall(plan: Plan): Promise<void> {
    this.errors.beginCall();
    watcher.calls.joinLine(this.idleCheck);
    try {
      await watcher.duringCall(() => this.runPlan(plan));
    } catch (error) {
      this.errors.report(error);
    }
    watcher.calls.leaveLine(this.idleCheck);
    this.tasks.endStep();
    this.errors.endCall();
  }

  /** One advance: fire while the app is idle, wait until it is idle again, and so on to the end. */
  private async runPlan(plan: Plan): Promise<void> {
    this.idleCheck.startCall();
    this.followers.noteChange();
    let size = 1;
    for (;;) {
      const outcome = await fireBatch(size, () => this.fireNext(plan));
      if (outcome.kind === 'finished') break;
      if (outcome.kind === 'followers behind') await this.tellFollowersAndFire(outcome.timer);
      await this.idleCheck.waitUntilIdle();
      size = outcome.kind === 'fired' ? Math.min(2 * size, TIMERS_PER_TURN) : 1;
    }
    if (this.followers.areBehind) await this.followers.tell();
  }

  private fireNext(plan: Plan): Outcome {
    try {
      if (!watcher.calls.takeTurnIfIdle(this.idleCheck)) return { kind: 'busy' };
      const timer = this.errors.hasAny ? undefined : plan.next().value;
      if (!timer) return { kind: 'finished' };
      this.timers.moveTo(timer.due);
      if (this.followers.areBehind) return { kind: 'followers behind', timer };
      this.timers.fire(timer);
      return { kind: 'fired' };
    } catch (error) {
      this.errors.report(error);
      return { kind: 'finished' };
    }
  }

  private async tellFollowersAndFire(timer: VirtualTimer): Promise<void> {
    await this.followers.tell();
    // It may have been cancelled meanwhile.
    if (this.timers.queue.first === timer) this.timers.fire(timer);
    await watcher.own.nextTurn();
  }
}
