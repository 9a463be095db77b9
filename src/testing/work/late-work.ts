/** A clock's time has changed. */
export interface Move {
  /** Tells one clock from another. */
  readonly clock: object;
  readonly order: number;
}

export type LateKind = 'real timer' | 'reply' | 'worker thread';

/** Work that has called back after time moved on without it, and what its code has done since. */
export class LateWork {
  private readonly sequels = new Set<'set a real timer' | 'asked a server'>();

  constructor(
    readonly kind: LateKind,
    readonly name: string,
    /** When the work began, among other events. */
    readonly startOrder: number,
    readonly move: Move,
  ) {}

  get hasSetRealTimer(): boolean {
    return this.sequels.has('set a real timer');
  }

  get hasAskedServer(): boolean {
    return this.sequels.has('asked a server');
  }

  noteRealTimer(): void {
    this.sequels.add('set a real timer');
  }

  noteRequest(): void {
    this.sequels.add('asked a server');
  }
}
