import { warn } from '../values/warn.js';
import { AwaitedMessages } from './awaited-messages.js';
import { nextOrder } from './idle/cause.js';
import { openHandles } from './idle/open-handles.js';
import { Stopwatch, counts } from './idle/real-time.js';
import { calls } from './idle/real-wait.js';
import { pendingOperations } from './idle/watcher.js';
import type { Work } from './idle/work.js';
import type { Tasks } from './tasks.js';
import { TestClockError, listLabels } from './test-clock.error.js';
import { BRIEF_WAIT, DEFAULT_PATIENCE, MAX_PATIENCES } from './thresholds.js';
import type { VirtualTimers } from './virtual-timers.js';

const isCertain = ({ isGuess, cause }: Work): boolean => !isGuess && !cause?.isBackground;
/** Whether a timer's callback or `run` started it, since time last moved. */
const isOfStep = ({ cause }: Work): boolean => !!cause?.step?.isCurrent && !cause.isBackground;

/** Tells whether the app is idle, so that its clock may move, and waits until it is. */
export class IdleCheck {
  private readonly order = nextOrder();
  private readonly ignored = new WeakSet<Work>();
  private readonly messages = new AwaitedMessages();
  /** How long this call has waited for nothing but work from outside its steps. */
  private outsideWait = 0;

  constructor(
    private readonly tasks: Tasks,
    private readonly timers: VirtualTimers,
    private readonly patience: number,
  ) {}

  startCall(): void {
    this.messages.guesses.clear();
    for (const helper of this.timers.helpers) helper.isGivenUp = false;
    // Background activity that never pauses would otherwise delay every call.
    const inFlight = [...pendingOperations(), ...openHandles().work];
    if (!inFlight.some(({ cause }) => cause?.isBackground)) this.outsideWait = 0;
  }

  findWork(): Work[] {
    const tasks = [...this.tasks.open];
    const open = openHandles(tasks.some((task) => task.hasJustBlocked));
    const found: Work[] = [...pendingOperations(), ...open.work, ...this.tasks.holds].filter(
      (work) =>
        !(work.isGivenUp || this.ignored.has(work) || (work.order ?? Infinity) < this.order) &&
        !(work.cause?.isBackground && this.outsideWait > BRIEF_WAIT),
    );
    for (const helper of this.timers.helpers) {
      if (!helper.isGivenUp && helper.isBusy(counts.event, found.length === 0)) found.push(helper);
    }
    for (const task of tasks) {
      const message = this.messages.of(task, open, this.timers);
      if (message && !message.isGivenUp) found.push(message);
    }
    return found;
  }

  /** @throws TestClockError if the patience runs out on a task that no timer could wake. */
  async waitUntilIdle(): Promise<void> {
    let guessedFor = new Map<Work, number>();
    for (let found; (found = this.findWork()).length > 0;) {
      const watch = (this.tasks.step.watch ??= new Stopwatch());
      const certain = found.filter(isCertain);
      // A short patience limits silence, not a long job.
      const isLongJob = found.some((work) => isOfStep(work) && work.millis === undefined);
      const limit = MAX_PATIENCES * Math.max(this.patience, isLongJob ? DEFAULT_PATIENCE : 0);
      const waited = certain.length > 0 && watch.overrun(this.patience, limit);
      if (waited) this.giveUp(certain, waited);
      const millis = await watch.nextEvent();
      if (found.every((work) => work.cause && !isOfStep(work))) this.outsideWait += millis;
      if (certain.length > 0) continue;
      const guesses = found.filter(({ isGuess }) => isGuess);
      guessedFor = new Map(guesses.map((work) => [work, (guessedFor.get(work) ?? 0) + millis]));
      for (const [work, waited] of guessedFor) work.isGivenUp ||= waited > BRIEF_WAIT;
    }
  }

  private giveUp(stalled: Work[], waited: number): void {
    const { open, holds } = this.tasks;
    const isEndless = waited > this.patience;
    this.tasks.endStep();
    for (const work of stalled) {
      this.ignored.add(work);
      // Another clock that is in a call may have more patience.
      if (calls.running > 1 && !isEndless && !('isBusy' in work)) continue;
      work.isGivenUp = true;
      // A loop, such as a long poll's, would go on with more of the same.
      if (work.cause && (isEndless || !work.cause.step)) work.cause.isBackground = true;
    }
    for (const each of [...open, ...(isEndless ? this.timers.helpers : [])]) each.isGivenUp = true;

    const awake = [...open].filter((task) => !task.isAsleep);
    const labels = awake.flatMap(({ label }) => label ?? []);
    const names = [...new Set(stalled.map(({ name }) => name))].slice(0, 5).join(', ');
    const message = [
      `The test clock waited ${waited} real milliseconds for ${names}.`,
      labels.length > 0 ? ` The callback of ${listLabels(labels)} neither settled nor slept.` : '',
      labels.length < awake.length ? ' The work given to run() has not settled.' : '',
    ].join('');
    const isStuck = awake.length > 0 || stalled.some((work) => holds.has(work));
    if (isStuck && this.timers.queue.size === 0) {
      for (const task of awake) this.tasks.close(task);
      const fix = 'No timer is pending that could end the wait. Let it finish, or raise patience.';
      throw new TestClockError(`${message} ${fix}`);
    }
    const fix = 'Time goes on. If that work is just slow, raise patience.';
    warn('TEST_CLOCK_PATIENCE', `${message} ${fix}`);
  }
}
