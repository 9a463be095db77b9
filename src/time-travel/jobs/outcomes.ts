const MAX_ERROR_LENGTH = 500;

/** The outcome of one job's or one queue's runs that fell due during an advance. */
export interface JobOutcome {
  readonly name: string;
  /** Includes the runs that failed. For a queue it counts attempts, and so includes retries. */
  runs: number;
  failures: number;
  skipped: boolean;
  /** The message of the first failure. */
  error?: string;
  /** Why a run was skipped, or may have been made twice. */
  reason?: string;
}

/** The rows of one advance's reply. */
export class Outcomes {
  private readonly rows = new Map<string, JobOutcome>();

  get all(): JobOutcome[] {
    return [...this.rows.values()];
  }

  get totalRuns(): number {
    return this.all.reduce((sum, { runs }) => sum + runs, 0);
  }

  of(name: string): JobOutcome {
    const row = this.rows.get(name) ?? { name, runs: 0, failures: 0, skipped: false };
    this.rows.set(name, row);
    return row;
  }

  noteFailure(name: string, error: unknown): void {
    const row = this.of(name);
    row.failures++;
    row.error ??= messageOf(error).slice(0, MAX_ERROR_LENGTH);
  }

  noteSkip(name: string, reason: string): void {
    this.of(name).skipped = true;
    this.addReason(name, reason);
  }

  addReason(name: string, reason: string): void {
    const row = this.of(name);
    if (row.reason === undefined) row.reason = reason;
    else if (!row.reason.includes(reason)) row.reason += ` ${reason}`;
  }
}

/** Only the message: an error's other fields may hold a query's values or a request's headers. */
export function messageOf(error: unknown): string {
  const { errors } = Object(error) as { errors?: unknown };
  // Node reports a refused connection as an AggregateError with an empty message.
  for (const candidate of [error, Array.isArray(errors) ? (errors[0] as unknown) : undefined]) {
    const { message = candidate } = Object(candidate) as { message?: unknown };
    if (typeof message === 'string' && message !== '') return message;
  }
  return 'It failed with no message.';
}
