import type { LateWork } from './late-work.js';

/** The span from one timer of a clock to its next. */
export class Step {
  private state: 'current' | 'over' = 'current';

  get isCurrent(): boolean {
    return this.state === 'current';
  }

  end(): void {
    this.state = 'over';
  }
}

/** Something that was sent, and whose answer may come at any time. */
export type Sent =
  | { readonly kind: 'message' }
  /** A script on the server, which may have published a message. */
  | { readonly kind: 'script' }
  /** A write in an unknown protocol. */
  | { readonly kind: 'bytes'; readonly connection: { readonly isOpaque: boolean } };

/** What I/O and real timers need of the task that started them. */
export interface CausingTask {
  readonly isAwaited: boolean;
  readonly clockTimerCount: number;
  noteSent(sent: Sent, order: number): void;
}

/** Real timers, each of which was set when the one before it fired. */
export interface Chain {
  /** Their delays in all. */
  readonly millis: number;
  readonly lastMillis: number;
  /** The real time at which the first was set. */
  readonly since: number;
}

/** Why some code is running. All the I/O that the code starts has the same cause. */
export class Cause {
  private role: 'foreground' | 'background' = 'foreground';
  private pauseOrder = 0;
  private immediates = 0;
  private timerName: string | undefined;
  private lateWork: LateWork | undefined;

  constructor(
    /** Set if a clock's timer or `run` led here. */
    readonly step?: Step,
    readonly task?: CausingTask,
    /** Set if real timers led here. */
    readonly chain?: Chain,
  ) {}

  static background(): Cause {
    const cause = new Cause();
    cause.moveToBackground();
    return cause;
  }

  /** For an event of `original` that time has not waited for. */
  static late(late: LateWork, original?: Cause): Cause {
    const cause = new Cause(original?.step, original?.task);
    cause.lateWork = late;
    return cause;
  }

  /** It comes from something that the clock no longer waits for, such as a poller's timer. */
  get isBackground(): boolean {
    return this.role === 'background';
  }

  /** Whether a clock's timer or `run` led here, since that clock last moved. */
  get isOfCurrentStep(): boolean {
    return this.step?.isCurrent === true && !this.isBackground;
  }

  /** Names the real timer whose callback this is. */
  get firedTimer(): string | undefined {
    return this.timerName;
  }

  /** Set if time has moved on without the work that led here. */
  get late(): LateWork | undefined {
    return this.lateWork;
  }

  noteTimerFired(name: string, late: LateWork | undefined): void {
    this.timerName = name;
    this.lateWork = late;
  }

  /** It has done no harm by being late. */
  excuse(): void {
    this.lateWork = undefined;
  }

  moveToBackground(): void {
    this.role = 'background';
  }

  /** The code turned out to be the test, which is never background, even if a poller woke it. */
  claimForTest(): void {
    this.role = 'foreground';
    this.excuse();
  }

  /** Its code has ended, or has begun to wait on the clock. */
  notePause(order: number): void {
    this.pauseOrder = order;
  }

  hasPausedSince(order: number): boolean {
    return this.pauseOrder > order;
  }

  /** Gives how many it has set, this one included. */
  countImmediate(): number {
    this.immediates += 1;
    return this.immediates;
  }
}
