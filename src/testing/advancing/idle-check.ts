import { warn } from '../../values/warn.js';
import type { AppFacts } from '../idle/task-rules.js';
import {
  holdsTime,
  isCertain,
  isFromOutside,
  limitOfGuess,
  limitOfStep,
} from '../idle/work-rules.js';
import type { Contender } from '../process/calls.js';
import { canSeeEventLoop } from '../process/node-internals.js';
import type { Scan } from '../process/open-handles.js';
import { type Overrun, Stopwatch } from '../process/stopwatch.js';
import { watcher } from '../process/watcher.js';
import { TestClockError } from '../test-clock.error.js';
import type { VirtualTimers } from '../timers/virtual-timers.js';
import type { Step } from '../work/cause.js';
import type { Work } from '../work/work.js';
import { BlockedTasks } from './blocked-tasks.js';
import type { IdleHelpers } from './idle-helpers.js';
import { type Stall, stallError, stallWarning } from './messages.js';
import type { Tasks } from './tasks.js';

/** Gathers the facts for the rules in `idle/`, waits as they say, and gives up when it must. */
export class IdleCheck implements Contender {
  private readonly order = watcher.activity.nextOrder();
  /** What this clock has given up on, while a more patient one may still wait for it. */
  private readonly ignored = new WeakSet<Work>();
  private readonly blockedTasks = new BlockedTasks();
  /** Each times all the waits of its step. */
  private readonly stopwatches = new WeakMap<Step, Stopwatch>();
  /** See `ClockFacts`. */
  private outsideWait = 0;

  constructor(
    private readonly tasks: Tasks,
    private readonly timers: VirtualTimers,
    private readonly helpers: IdleHelpers,
    private readonly patience: number,
  ) {}

  startCall(): void {
    this.blockedTasks.startCall();
    this.helpers.startCall();
    // Background activity that never pauses would otherwise delay every call.
    const inFlight = watcher.workInFlight(watcher.handles.scan());
    if (!inFlight.some(({ cause }) => cause?.isBackground)) this.outsideWait = 0;
  }

  isIdle(): boolean {
    const { tasks, helpers } = this;
    const wasToldOfNothing = tasks.open.size + tasks.holds.size + helpers.all.size === 0;
    // The usual case between two timers, which needs no lists.
    if (wasToldOfNothing && watcher.hasNothingInFlight()) return true;
    return this.findWork().length === 0;
  }

  /** @throws TestClockError if the patience runs out on a task that no timer could wake. */
  async waitUntilIdle(): Promise<void> {
    let guessedFor = new Map<Work, number>();
    let found = this.findWork();
    while (found.length > 0) {
      const stopwatch = this.stopwatchOfStep();
      const certain = found.filter(isCertain);
      const overrun = stopwatch.overrun(this.patience, limitOfStep(found, this.patience));
      if (overrun && certain.length > 0) this.endStall(found, overrun);

      const millis = await stopwatch.nextEvent();
      if (found.every(isFromOutside)) this.outsideWait += millis;
      if (certain.length === 0) {
        stopwatch.excuseSilence();
        guessedFor = this.ageGuesses(found, guessedFor, millis);
      }
      found = this.findWork();
    }
  }

  /** All that holds time still. */
  private findWork(): Work[] {
    const tasks = this.tasks.findRestless();
    if (tasks.some((task) => task.hasJustBlocked)) watcher.handles.forgetLastScan();
    const scan = watcher.handles.scan();
    const clock = { order: this.order, outsideWait: this.outsideWait };
    const inFlight = [...watcher.workInFlight(scan), ...this.tasks.holds];
    const found = inFlight.filter((work) => holdsTime(work, clock) && !this.ignored.has(work));
    found.push(...this.helpers.ask(found.length === 0));
    if (tasks.length === 0) return found;

    const app = this.appFacts(scan);
    for (const task of tasks) {
      const work = this.blockedTasks.workOf(task, app);
      if (work && holdsTime(work, clock)) found.push(work);
    }
    return found;
  }

  private appFacts(scan: Scan): AppFacts {
    const { queue } = this.timers;
    return {
      canSeeEventLoop,
      hasClockTimers: queue.size > 0,
      hasWorkerThread: scan.hasWorkerThread,
      hasSubscription: scan.hasSubscription,
      hasListener: scan.hasListener,
      isClockAwaited: () => this.helpers.isAnyInUse || queue.some((timer) => timer.isAwaited),
      hasPoller: () => watcher.hasPoller(scan),
    };
  }

  private stopwatchOfStep(): Stopwatch {
    const { step } = this.tasks;
    const stopwatch = this.stopwatches.get(step) ?? new Stopwatch(watcher.activity);
    this.stopwatches.set(step, stopwatch);
    return stopwatch;
  }

  /** Abandons each guess that has had its time. Gives how long each has been waited for. */
  private ageGuesses(
    found: readonly Work[],
    before: ReadonlyMap<Work, number>,
    millis: number,
  ): Map<Work, number> {
    const after = new Map<Work, number>();
    for (const work of found) {
      if (work.confidence === 'certain') continue;
      const waited = (before.get(work) ?? 0) + millis;
      if (waited > limitOfGuess(work, this.patience)) work.abandon();
      after.set(work, waited);
    }
    return after;
  }

  private endStall(found: readonly Work[], overrun: Overrun): void {
    if (this.helpers.lastResorts.size > 0) {
      this.stopwatches.delete(this.tasks.step);
      this.helpers.useLastResorts();
    } else {
      this.giveUp(found, overrun);
    }
  }

  private giveUp(found: readonly Work[], overrun: Overrun): void {
    const stalled = found.filter(isCertain);
    const likely = found.filter(({ confidence }) => confidence === 'likely');
    const open = [...this.tasks.open];
    this.tasks.endStep();
    for (const work of stalled) this.stopWaitingFor(work, overrun);
    for (const task of open) task.giveUp();
    this.helpers.giveUp(overrun.kind === 'endless' ? 'all' : 'busy');
    this.report({ overrun, work: stalled, likely, awake: open.filter((task) => !task.isAsleep) });
  }

  private stopWaitingFor(work: Work, overrun: Overrun): void {
    const isEndless = overrun.kind === 'endless';
    this.ignored.add(work);
    // Another clock that is in a call may have more patience.
    if (watcher.calls.running > 1 && !isEndless) return;
    work.abandon();
    // A loop, such as a long poll's, would go on with more of the same.
    if (isEndless || !work.cause?.step) work.cause?.moveToBackground();
  }

  private report(stall: Stall): void {
    const isStuck = stall.awake.length > 0 || stall.work.some(({ kind }) => kind === 'hold');
    if (isStuck && this.timers.queue.size === 0) {
      const error = new TestClockError(stallError(stall));
      for (const task of stall.awake) this.tasks.close(task);
      throw error;
    }
    warn('TEST_CLOCK_PATIENCE', stallWarning(stall));
  }
}
