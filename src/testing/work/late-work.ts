/** A clock, as the work that it has left behind knows it. */
export interface MovingClock {
  /** The newest async id when it was made. */
  readonly asyncId: number;
  /** Late work is resuming the promise with this id, which is a waiter. */
  noteWaiterResumed(asyncId: number): void;
}

/** A clock's time has changed. */
export interface Move {
  readonly clock: MovingClock;
  readonly order: number;
  /** The newest async id at that moment. */
  readonly asyncId: number;
}

export type LateKind = 'real timer' | 'reply' | 'worker thread';

/** See `LateFacts` for each of these. */
type Sequel = 'asked a server' | 'released a waiter' | 'renewed itself' | 'looped';

export interface LateOrigin {
  readonly kind: LateKind;
  readonly name: string;
  /** When the work began, among other events. */
  readonly startOrder: number;
  /** The task that it may be a real timeout for. Such a guard is meant to lose its race. */
  readonly mayGuard?: object | undefined;
}

/** Work that has called back after time moved on without it, and what its code has done since. */
export class LateWork {
  private readonly sequels = new Set<Sequel>();
  /** The newest async id when it first called back. The I/O that it starts calls back again. */
  private callbackAsyncId: number | undefined;

  constructor(
    readonly origin: LateOrigin,
    readonly move: Move,
  ) {}

  /** A waiter is a promise that was made after the clock, and before its move. */
  isWaiter(asyncId: number): boolean {
    return asyncId > this.move.clock.asyncId && asyncId <= this.move.asyncId;
  }

  /** Such a promise cannot have been made by its own code since it called back. */
  isOlderThanCallback(asyncId: number): boolean {
    return asyncId <= (this.callbackAsyncId ?? 0);
  }

  noteCallback(asyncId: number): void {
    this.callbackAsyncId ??= asyncId;
  }

  has(sequel: Sequel): boolean {
    return this.sequels.has(sequel);
  }

  note(sequel: Sequel): void {
    this.sequels.add(sequel);
  }

  noteRealTimer(): void {
    this.note(this.has('released a waiter') ? 'looped' : 'renewed itself');
  }
}
