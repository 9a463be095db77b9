import { warn } from '../values/warn.js';
import { AwaitedMessages } from './awaited-messages.js';
import { type Waited, lookUntil } from './idle/look-until.js';
import { changes, openHandles } from './idle/open-handles.js';
import { noteEvent, pendingOperations } from './idle/watcher.js';
import type { Work } from './idle/work.js';
import type { Tasks } from './tasks.js';
import { TestClockError, listLabels } from './test-clock.error.js';
import { BRIEF_WAIT, DEFAULT_PATIENCE, MAX_PATIENCES } from './thresholds.js';
import type { VirtualTimers } from './virtual-timers.js';

/** What any clock has given up on. A later clock does not wait for it again. */
const abandoned = new WeakSet<object>();

const isCertain = ({ isGuess, cause }: Work): boolean => !isGuess && !cause?.isBackground;

/** Tells whether the app is idle, so that its clock may move, and waits until it is. */
export class IdleCheck {
  private readonly ignored = new WeakSet<object>();
  private readonly messages: AwaitedMessages;
  /** How long this call has waited for nothing but the I/O of background activity. */
  private backgroundWait = 0;
  /** The pending `whenIdle` calls, or else the value of `changes` when they last answered. */
  private helperState: Work[] | 'answered' | number = NaN;

  constructor(
    private readonly tasks: Tasks,
    private readonly timers: VirtualTimers,
    private readonly patience: number,
  ) {
    this.messages = new AwaitedMessages(timers);
    for (const { key, ignoreIfOld } of [...pendingOperations(true), ...openHandles().work]) {
      if (ignoreIfOld ?? abandoned.has(key)) this.ignored.add(key);
    }
  }

  get isIdle(): boolean {
    return this.findWork().length === 0;
  }

  startCall(): void {
    this.messages.startCall();
    this.backgroundWait = 0;
    this.helperState = NaN;
    this.timers.hasGivenUpOnHelpers = false;
  }

  /**
   * Waits until the app is idle, or the patience has run out.
   * @throws TestClockError if a task is then left that no timer could wake.
   */
  async waitUntilIdle(): Promise<void> {
    const guessed = new Map<object, number>();
    let found: Work[] = [];
    let waitedFor = 0;
    await lookUntil((waited) => {
      if (!found.some(isCertain)) this.limitUncertainWaits(found, guessed, waited);
      found = this.findWork();
      for (const key of guessed.keys())
        if (!found.some((work) => work.key === key)) guessed.delete(key);
      // A short patience limits silence, not a long job.
      const isLongJob = found.some(({ cause }) => cause?.step?.isCurrent && !cause.isBackground);
      const limit = MAX_PATIENCES * Math.max(this.patience, isLongJob ? DEFAULT_PATIENCE : 0);
      waitedFor =
        waited.total > limit ? limit : waited.sinceProgress > this.patience ? this.patience : 0;
      return found.length === 0 || (waitedFor > 0 && found.some(isCertain));
    });
    if (found.length > 0) this.giveUp(found.filter(isCertain), waitedFor);
  }

  private limitUncertainWaits(found: Work[], guessed: Map<object, number>, waited: Waited): void {
    if (found.some(({ isGuess }) => !isGuess)) this.backgroundWait += waited.sinceLastLook;
    for (const work of found) {
      guessed.set(work.key, (guessed.get(work.key) ?? 0) + waited.sinceLastLook);
      if ((guessed.get(work.key) ?? 0) >= BRIEF_WAIT) this.ignore(work);
    }
  }

  private findWork(): Work[] {
    const tasks = [...this.tasks.open];
    const open = openHandles(tasks.some((task) => task.hasJustBlocked));
    const mustWaitFor = ({ key, cause }: Work): boolean =>
      !this.ignored.has(key) && !(cause?.isBackground && this.backgroundWait >= BRIEF_WAIT);
    const found = pendingOperations().concat(open.work).filter(mustWaitFor);
    for (const key of this.tasks.holds) found.push({ key, name: 'a promise given to hold()' });
    if (this.timers.helpers.size > 0) found.push(...this.askHelpers(found.length === 0));
    for (const task of tasks) {
      const message = this.messages.of(task, open);
      if (message && mustWaitFor(message)) found.push(message);
    }
    return found;
  }

  /** Helpers are asked when all else is idle, unless nothing has happened since they last answered. */
  private askHelpers(isIdle: boolean): Work[] {
    if (this.timers.hasGivenUpOnHelpers) return [];
    if (this.helperState === 'answered') this.helperState = isIdle ? changes : NaN;
    if (typeof this.helperState !== 'number') return this.helperState;
    if (!isIdle || this.helperState === changes) return [];
    const helpers = [...this.timers.helpers];
    const giveUp = (): void => void (this.timers.hasGivenUpOnHelpers = true);
    const asked = helpers.map(({ name }) => ({ key: {}, name, giveUp }));
    const end = (mustAskAgain: boolean): void => {
      if (this.helperState === asked) this.helperState = mustAskAgain ? NaN : 'answered';
      noteEvent(false);
    };
    const answers = helpers.map((helper) => helper.whenIdle().catch(this.tasks.onError));
    void Promise.allSettled(answers).then((all) =>
      end(all.some((answer) => answer.status === 'fulfilled' && answer.value === true)),
    );
    return (this.helperState = asked);
  }

  private ignore({ key, giveUp }: Work): void {
    this.ignored.add(key);
    giveUp?.();
  }

  private giveUp(stalled: Work[], waitedFor: number): void {
    const { open, holds } = this.tasks;
    const awake = [...open].filter((task) => !task.isAsleep);
    const isDeadlock = this.timers.queue.size === 0 && awake.length + holds.size > 0;
    const names = [...new Set(stalled.map(({ name }) => name))].slice(0, 5).join(', ');
    const labels = awake.flatMap(({ label }) => label ?? []);
    const message =
      `The test clock waited ${waitedFor} real milliseconds for ${names}.` +
      (labels.length > 0
        ? ` The callback of ${listLabels(labels)} neither settled nor slept.`
        : '') +
      (labels.length < awake.length ? ' The work given to run() has not settled.' : '');
    for (const work of stalled) {
      this.ignore(work);
      abandoned.add(work.key);
      holds.delete(work.key);
      if (work.cause && waitedFor > this.patience) work.cause.isBackground = true;
    }
    for (const task of awake) task.isGivenUp = true;
    if (waitedFor > this.patience) this.timers.hasGivenUpOnHelpers = true;
    if (!isDeadlock) {
      warn(
        'TEST_CLOCK_PATIENCE',
        `${message} Time goes on. If that work is just slow, raise patience.`,
      );
      return;
    }
    for (const task of awake) this.tasks.close(task);
    throw new TestClockError(
      `${message} No timer is pending that could end the wait. Let it finish, or raise patience.`,
    );
  }
}
