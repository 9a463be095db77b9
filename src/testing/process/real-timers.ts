import { isOwnFile } from '../../clock/call-stack.js';
import { BRIEF_WAIT, LONG_WAIT } from '../thresholds.js';
import { Cause, type CausingTask } from '../work/cause.js';
import { LateWork } from '../work/late-work.js';
import { Work } from '../work/work.js';
import { LiveMap } from './live-map.js';
import { type NodeTimer, isLive, isParked } from './node-internals.js';
import type { ProcessState } from './process-state.js';
import { RealWait } from './real-wait.js';
import { type Setter, findSetter, nameTimer } from './timer-setter.js';

/** One round of a real timeout or interval. */
export interface RealTimer {
  readonly name: string;
  readonly wait: RealWait;
  readonly work: Work;
  /** When it was set, among other events. */
  readonly order: number;
  readonly setter: Setter;
  /** The task in whose async context it was set, even one that had ended. */
  readonly setIn: CausingTask | undefined;
  /** Set if the code that set it was already running late. */
  readonly setLate: LateWork | undefined;
}

/** Comes before the order of any event. */
const BEFORE_WATCHER = -1;

/** An unref'd interval is no work, but is kept as a poller. */
const willFire = (handle: NodeTimer): boolean =>
  handle._repeat ? !handle._destroyed : isLive(handle);

/** The app's real timeouts and intervals. */
export class RealTimers {
  private readonly all = new WeakMap<NodeTimer, RealTimer>();
  /** Those that are short enough to be work. */
  private readonly short = new LiveMap<NodeTimer, RealTimer>(willFire);
  /** The other timeouts, which are only ever named. */
  private readonly long = new LiveMap<NodeTimer, RealTimer>(willFire);
  /** Each task's latest pause between retries. */
  private readonly backOffs = new WeakMap<CausingTask, NodeTimer>();

  constructor(private readonly state: ProcessState) {}

  get hasNoShortOne(): boolean {
    return this.short.isEmpty;
  }

  /** For a timer that is being set right now. */
  add(handle: NodeTimer): void {
    const { current, task } = this.state.causes;
    current.late?.noteRealTimer();
    this.addRound(handle, current, { setter: findSetter(), setIn: task });
  }

  /** Called just before the timer's callback. Gives the callback's cause. */
  wake(handle: NodeTimer): Cause {
    const { calls } = this.state;
    const timer = this.all.get(handle);
    if (!timer) return this.wakeUnseen(handle);
    const { cause } = timer.wait;
    this.short.delete(handle);
    this.long.delete(handle);
    timer.wait.review(calls);
    if (calls.running > 0 && !handle.hasRef()) cause.moveToBackground();
    const isOfApp = !isParked(handle) && !isOwnFile(timer.setter.file ?? '');
    if (isOfApp) cause.noteTimerFired(timer.name, this.lateWorkOf(handle, timer));
    if (handle._repeat) this.repeat(handle, cause, timer);
    return cause;
  }

  /** Sorts the timers into work and pauses, and gives the work. */
  review(): Work[] {
    const found: Work[] = [];
    for (const [handle, { wait, work }] of this.short.live()) {
      if (!handle.hasRef()) continue;
      wait.review(this.state.calls);
      if (wait.verdict === 'work') found.push(work);
    }
    return found;
  }

  hasOneDueSoon(): boolean {
    return [...this.short.live().values()].some(({ wait }) => wait.millis < BRIEF_WAIT);
  }

  /** The pending timeouts that time does not wait for, although they keep the process alive. */
  notWaitedFor(): RealTimer[] {
    const short = [...this.short.live().values()];
    const pauses = short.filter(({ wait }) => wait.kind === 'timeout' && wait.verdict === 'pause');
    return [...this.long.live().values(), ...pauses];
  }

  /** The pause between retries that `task` is in, if any. */
  backOffOf(task: CausingTask): RealTimer | undefined {
    const handle = this.backOffs.get(task);
    return handle && isLive(handle) ? this.all.get(handle) : undefined;
  }

  clear(): void {
    this.short.clear();
    this.long.clear();
  }

  /** For a timer that is older than the watcher. */
  private wakeUnseen(handle: NodeTimer): Cause {
    const move = this.state.calls.moveSince(BEFORE_WATCHER);
    const mayBeAwaited = !isParked(handle) && (handle.hasRef() || Boolean(handle._repeat));
    const name = `${nameTimer(handle._idleTimeout ?? 0, undefined)} set before the clock was made`;
    const origin = { kind: 'real timer', name, startOrder: BEFORE_WATCHER } as const;
    const cause = move && mayBeAwaited ? Cause.late(new LateWork(origin, move)) : new Cause();
    if (handle._repeat) {
      cause.moveToBackground();
      cause.late?.note('renewed itself');
    }
    return cause;
  }

  private repeat(handle: NodeTimer, cause: Cause, timer: RealTimer): void {
    this.addRound(handle, cause, timer);
    const { late } = cause;
    if (!late) return;
    if (!timer.setter.isAwaiting) {
      late.note('renewed itself');
      return;
    }
    // A `for await` loop goes on unless this round ends it, which clears the interval.
    this.state.own.setImmediate(() => {
      if (!handle._destroyed) late.note('looped');
    });
  }

  private addRound(
    handle: NodeTimer,
    parent: Cause,
    { setter, setIn }: Pick<RealTimer, 'setter' | 'setIn'>,
  ): void {
    const kind = handle._repeat ? 'interval' : 'timeout';
    const wait = new RealWait(kind, handle._idleTimeout ?? 0, parent);
    const { cause, millis } = wait;
    const name = nameTimer(millis, setter.file);
    const order = this.state.activity.nextOrder();
    // A timeout that is older than the clock is not the test's: Vitest's reporter sets some.
    const work = new Work('real timer', { name, cause, order: handle._repeat ? undefined : order });
    // What follows a timer from before the watcher may be the test itself.
    const setLate = parent.late?.origin.startOrder === BEFORE_WATCHER ? undefined : parent.late;
    const timer = { name, wait, work, order, setter, setIn, setLate };

    this.all.set(handle, timer);
    if (millis < LONG_WAIT) this.short.set(handle, timer);
    else if (kind === 'timeout') this.long.set(handle, timer);
    if (cause.task && wait.isBackOff) this.backOffs.set(cause.task, handle);
  }

  /** It is late if time has moved since it was set, or if it goes on from one that was. */
  private lateWorkOf(handle: NodeTimer, timer: RealTimer): LateWork | undefined {
    const { name, wait, order, setIn, setLate } = timer;
    const move = this.state.calls.moveSince(order) ?? setLate?.move;
    if (!move) return undefined;
    const isLikeGuard = wait.kind === 'timeout' && (wait.millis >= LONG_WAIT || !handle.hasRef());
    const mayGuard = isLikeGuard ? setIn : undefined;
    const late = new LateWork({ kind: 'real timer', name, startOrder: order, mayGuard }, move);
    if (setLate?.has('asked a server')) late.note('asked a server');
    return late;
  }
}
