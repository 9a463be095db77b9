/** Hears of each promise that late work resumes, if it was made before time moved. */
export interface MovingClock {
  noteWaiterResumed(asyncId: number): void;
}

/** A clock's time has changed. */
export interface Move {
  readonly clock: MovingClock;
  readonly order: number;
  /** The newest async id at that moment. A promise with a higher one was made afterwards. */
  readonly asyncId: number;
}

export type LateKind = 'real timeout' | 'real interval' | 'reply' | 'worker thread';

type Sequel = 'set a real timer' | 'asked a server' | 'released a waiter';

export interface LateOrigin {
  readonly kind: LateKind;
  readonly name: string;
  /** When the work began, among other events. */
  readonly startOrder: number;
  /** The task in whose async context it began. */
  readonly startedIn?: object | undefined;
}

/** Work that has called back after time moved on without it, and what its code has done since. */
export class LateWork {
  private readonly sequels = new Set<Sequel>();

  constructor(
    readonly origin: LateOrigin,
    readonly move: Move,
  ) {}

  get isRealTimer(): boolean {
    const { kind } = this.origin;
    return kind === 'real timeout' || kind === 'real interval';
  }

  has(sequel: Sequel): boolean {
    return this.sequels.has(sequel);
  }

  note(sequel: Sequel): void {
    this.sequels.add(sequel);
  }
}
