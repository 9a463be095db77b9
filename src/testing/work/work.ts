import type { Cause } from './cause.js';

export type WorkKind =
  /** A file operation, a look-up, a job of the thread pool, or an immediate. */
  | 'operation'
  | 'real timer'
  | 'reply'
  | 'child process'
  /** A promise that was given to `hold`. */
  | 'hold'
  /** What an opt-in module reports, such as a queue's jobs. */
  | 'helper'
  /** What a blocked task seems to be waiting for. */
  | 'message';

/**
 * How sure the clock is that there is something to wait for.
 *
 * - `certain`: it waits for `patience`, and then warns.
 * - `likely`: it waits as long, up to a few seconds, and then goes on in silence.
 * - `possible`: it waits briefly, and then goes on in silence.
 */
export type Confidence = 'certain' | 'likely' | 'possible';

export interface WorkDescription {
  /** Names it in a warning or an error. */
  readonly name: string;
  readonly cause?: Cause;
  /** `certain` if unset. */
  readonly confidence?: Confidence;
  /** If set, a clock made later ignores it, as it must ignore the suite's database process. */
  readonly order?: number | undefined;
}

/** Something that time may wait for. It is the same object for as long as it is the same wait. */
export class Work {
  private state: 'awaited' | 'abandoned' = 'awaited';

  constructor(
    readonly kind: WorkKind,
    private description: WorkDescription,
  ) {}

  get name(): string {
    return this.description.name;
  }

  get cause(): Cause | undefined {
    return this.description.cause;
  }

  get confidence(): Confidence {
    return this.description.confidence ?? 'certain';
  }

  get order(): number | undefined {
    return this.description.order;
  }

  get isAbandoned(): boolean {
    return this.state === 'abandoned';
  }

  /** For whoever made it, on learning more. */
  describe(description: WorkDescription): void {
    this.description = description;
  }

  /** For `IdleCheck`: a clock has waited in vain, so no clock waits for it again. */
  abandon(): void {
    this.state = 'abandoned';
  }
}
