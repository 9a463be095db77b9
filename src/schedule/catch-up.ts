import { setImmediate as nextTurn } from 'node:timers/promises';
import { Clock } from '../clock/clock.js';
import type { Timer } from '../clock/timer.js';
import type { JobOutcome, JobsProgress } from '../module/app-travel.js';
import { Temporal } from '../values/temporal.js';
import type { CronOnClock, Failure } from './cron-on-clock.js';

/** A job that is due more often than this in one span runs once, at its end. */
const MAX_RUNS = 1000;
const MAX_ERROR_LENGTH = 500;
/** After a stop, a job that hangs must not block later advances or the shutdown. */
const STOP_TIMEOUT_SECONDS = 5;

type RunJob = (job: CronOnClock, due: Temporal.Instant) => Promise<Failure | undefined>;

/** Runs the jobs that one advance has passed, one at a time and in order of time. */
export class CatchUp {
  isStopped = false;
  /** The jobs whose due times have yet to be listed, each with the time to list them from. */
  private readonly unlisted = new Map<CronOnClock, number>();
  private readonly dueTimes = new Map<CronOnClock, number[]>();
  private readonly outcomes = new Map<string, JobOutcome>();
  private done = 0;
  /** Stops waiting for the current job. Set only while one runs. */
  private abandonRun: (() => void) | undefined;
  private stopTimer: Timer | undefined;
  private current: Pick<JobsProgress, 'job' | 'at'> = { job: undefined, at: undefined };

  /** The span is after `from`, up to and including `to`, in epoch milliseconds. */
  constructor(
    private readonly from: number,
    private readonly to: number,
    private readonly isWanted: (name: string) => boolean,
    private readonly runJob: RunJob,
    private readonly logError: (message: string) => void,
  ) {}

  get progress(): JobsProgress {
    const left = [...this.dueTimes.values()].reduce((sum, { length }) => sum + length, 0);
    return { done: this.done, total: this.done + left, ...this.current };
  }

  /** Adds a job's runs after `since`. It is also called when a due job starts another. */
  include(job: CronOnClock, since: number): void {
    if (since < this.to) this.unlisted.set(job, Math.max(since, this.from));
  }

  /** No job runs after the current one. */
  stop(): this {
    this.isStopped = true;
    if (this.abandonRun) {
      this.stopTimer ??= Clock.system().setTimeout(this.abandonRun, STOP_TIMEOUT_SECONDS * 1000);
    }
    return this;
  }

  async run(): Promise<JobOutcome[]> {
    for (;;) {
      for (const [job, since] of this.unlisted) {
        this.unlisted.delete(job);
        this.dueTimes.set(job, await this.listDueTimes(job, since));
      }
      const next = this.earliest();
      if (!next) return [...this.outcomes.values()];
      await this.runOnce(...next);
      // Other requests are served between two runs.
      await nextTurn();
    }
  }

  private async listDueTimes(job: CronOnClock, since: number): Promise<number[]> {
    const times: number[] = [];
    for (
      let due = job.runAfter(since);
      due !== undefined && due <= this.to;
      due = job.runAfter(due)
    ) {
      const outcome = this.outcomeOf(job);
      const isWanted = !this.isStopped && this.isWanted(job.name);
      // Earlier runs count too, since a job may keep rescheduling itself.
      if (!isWanted || outcome.runs + times.push(due) > MAX_RUNS) {
        outcome.skipped = true;
        return isWanted ? [this.to] : [];
      }
      await nextTurn();
    }
    return times;
  }

  private earliest(): [CronOnClock, number[]] | undefined {
    let first: [CronOnClock, number[]] | undefined;
    for (const [job, times] of this.dueTimes) {
      if ((times[0] ?? Infinity) < (first?.[1][0] ?? Infinity)) first = [job, times];
    }
    return first;
  }

  private async runOnce(job: CronOnClock, times: number[]): Promise<void> {
    const outcome = this.outcomeOf(job);
    if (this.isStopped || !job.isActive) {
      outcome.skipped = true;
      times.length = 0;
      return;
    }
    const at = Temporal.Instant.fromEpochMilliseconds(times[0] ?? this.to);
    this.current = { job: job.name, at };
    const failure = await this.runUnlessAbandoned(job, at);
    times.shift();
    this.done++;
    outcome.runs++;
    if (!failure) return;
    outcome.failures++;
    outcome.error ??= messageOf(failure.error).slice(0, MAX_ERROR_LENGTH);
  }

  private runUnlessAbandoned(job: CronOnClock, due: Temporal.Instant): ReturnType<RunJob> {
    return new Promise<Failure | undefined>((resolve, reject) => {
      this.abandonRun = () => {
        const error = `The job ${job.name} was still running ${STOP_TIMEOUT_SECONDS} seconds after the advance was stopped, and is no longer awaited.`;
        this.logError(error);
        resolve({ error });
      };
      this.runJob(job, due).then(resolve, reject);
    }).finally(() => {
      this.abandonRun = undefined;
      this.stopTimer?.cancel();
    });
  }

  private outcomeOf({ name }: CronOnClock): JobOutcome {
    const outcome = this.outcomes.get(name) ?? { name, runs: 0, failures: 0, skipped: false };
    this.outcomes.set(name, outcome);
    return outcome;
  }
}

/** Only the message: an error's other fields may hold a query's values or a request's headers. */
function messageOf(error: unknown): string {
  const { errors } = Object(error) as { errors?: unknown };
  // Node reports a refused connection as an AggregateError with an empty message.
  for (const candidate of [error, Array.isArray(errors) ? (errors[0] as unknown) : undefined]) {
    const { message = candidate } = Object(candidate) as { message?: unknown };
    if (typeof message === 'string' && message !== '') return message;
  }
  return 'It failed with no message.';
}
