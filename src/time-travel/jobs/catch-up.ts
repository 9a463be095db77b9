import { setImmediate as nextTurn } from 'node:timers/promises';
import { Logger } from '@nestjs/common';
import { Clock } from '../../clock/clock.js';
import type { Timer } from '../../clock/timer.js';
import type { Failure, PassedTime, TimedJob } from '../../jobs/app-travel.js';
import { Temporal } from '../../values/temporal.js';
import { MAX_RUNS, WAIT_AFTER_STOP } from './limits.js';
import { Outcomes } from './outcomes.js';
import { JOB_STOPPED, NOT_ASKED, STILL_RUNNING, TOO_OFTEN } from './reasons.js';

export interface JobsProgress {
  readonly done: number;
  readonly total: number;
  /** The job that is running, and its due time. */
  readonly job: string | undefined;
  readonly at: Temporal.Instant | undefined;
}

/** How an advance gives each job its time: it lends the job one, or it moves the whole app. */
export interface Stage {
  /** The real seconds that one run is waited for. Unset if there is no limit. */
  readonly patience: number | undefined;
  /** The time after which a job's runs are still to be made, if that is not the advance's start. */
  prepare?(job: TimedJob): number | undefined;
  /** Waits for what runs elsewhere, such as a queue's jobs. Gives the next time that it is due. */
  settle?(): Promise<number | undefined>;
  /** Brings the time to `due`, for a job or for what runs elsewhere. It may stop the advance. */
  moveTo?(due: number, job?: TimedJob): Promise<void>;
  run(
    job: TimedJob,
    due: Temporal.Instant,
    call: () => Promise<Failure | undefined>,
  ): Promise<Failure | undefined>;
}

interface NextRun {
  readonly job: TimedJob;
  readonly due: number;
}

const logger = new Logger('Scheduler');

/** Runs the jobs that one advance passes, one at a time and in order of time. */
export class CatchUp implements PassedTime {
  readonly outcomes = new Outcomes();
  readonly ended: Promise<void>;
  /** Why no more jobs run. */
  stopReason: string | undefined;
  private markEnded: (() => void) | undefined;
  /** The jobs whose due times have yet to be listed, each with the time to list them from. */
  private readonly unlisted = new Map<TimedJob, number>();
  private readonly dueTimes = new Map<TimedJob, number[]>();
  /** The jobs with a run that has not ended, also if it is no longer awaited. */
  private readonly running = new Set<TimedJob>();
  /** Limits the wait for the current run. Set only while there is one. */
  private limitRun: ((seconds: number, since: string) => void) | undefined;
  private current: Pick<JobsProgress, 'job' | 'at'> = { job: undefined, at: undefined };

  constructor(
    readonly from: number,
    readonly to: number,
    private readonly isWanted: (name: string) => boolean,
  ) {
    this.ended = new Promise((resolve) => (this.markEnded = resolve));
  }

  get isStopped(): boolean {
    return this.stopReason !== undefined;
  }

  get progress(): JobsProgress {
    const done = this.outcomes.totalRuns;
    const left = [...this.dueTimes.values()].reduce((sum, { length }) => sum + length, 0);
    return { done, total: done + left, ...this.current };
  }

  include(job: TimedJob, since: number): void {
    if (since < this.to) this.unlisted.set(job, Math.max(since, this.from));
  }

  stop(reason: string): void {
    if (this.isStopped) return;
    this.stopReason = reason;
    this.limitRun?.(WAIT_AFTER_STOP, 'the advance was stopped');
  }

  async run(stage: Stage): Promise<void> {
    try {
      // Other requests are served between two steps.
      while (await this.takeStep(stage)) await nextTurn();
    } finally {
      this.markEnded?.();
    }
  }

  /** Works out the due times of the jobs that were included since the last call. */
  async listRuns(stage: Stage): Promise<void> {
    for (const [job, since] of this.unlisted) {
      this.unlisted.delete(job);
      const start = Math.max(since, stage.prepare?.(job) ?? since);
      this.dueTimes.set(job, await this.listDueTimes(job, start));
    }
  }

  /** Gives false if nothing more is due. */
  private async takeStep(stage: Stage): Promise<boolean> {
    const dueElsewhere = (await stage.settle?.()) ?? Infinity;
    await this.listRuns(stage);
    const next = this.earliest();
    if (!this.isStopped && dueElsewhere <= this.to && dueElsewhere < (next?.due ?? Infinity)) {
      await stage.moveTo?.(dueElsewhere);
      return true;
    }
    if (next) await this.runOnce(stage, next);
    return next !== undefined;
  }

  private async listDueTimes(job: TimedJob, since: number): Promise<number[]> {
    const times: number[] = [];
    let due = job.runAfter(since);
    while (due !== undefined && due <= this.to) {
      const outcome = this.outcomes.of(job.name);
      const reason = this.stopReason ?? (this.isWanted(job.name) ? undefined : NOT_ASKED);
      if (reason !== undefined) {
        this.outcomes.noteSkip(job.name, reason);
        return [];
      }
      times.push(due);
      // Earlier runs count too, since a job may keep rescheduling itself.
      if (outcome.runs + times.length > MAX_RUNS) {
        this.outcomes.noteSkip(job.name, TOO_OFTEN);
        return [this.to];
      }
      await nextTurn();
      due = job.runAfter(due);
    }
    return times;
  }

  private earliest(): NextRun | undefined {
    let first: NextRun | undefined;
    for (const [job, [due]] of this.dueTimes) {
      if (due !== undefined && due < (first?.due ?? Infinity)) first = { job, due };
    }
    return first;
  }

  private async runOnce(stage: Stage, { job, due }: NextRun): Promise<void> {
    const times = this.dueTimes.get(job) ?? [];
    if (this.running.has(job) && !this.isStopped) {
      this.outcomes.noteSkip(job.name, STILL_RUNNING);
      times.shift();
      return;
    }
    const at = Temporal.Instant.fromEpochMilliseconds(due);
    if (!this.isStopped && job.isActive) {
      this.current = { job: job.name, at };
      await stage.moveTo?.(due, job);
    }
    if (this.isStopped || !job.isActive) {
      this.outcomes.noteSkip(job.name, this.stopReason ?? JOB_STOPPED);
      times.length = 0;
      return;
    }
    const failure = await stage.run(job, at, () => this.runWithinLimits(job, at, stage.patience));
    times.shift();
    this.outcomes.of(job.name).runs++;
    if (failure) this.outcomes.noteFailure(job.name, failure.error);
  }

  private async runWithinLimits(
    job: TimedJob,
    due: Temporal.Instant,
    patience: number | undefined,
  ): Promise<Failure | undefined> {
    const timers: Timer[] = [];
    const givenUp = new Promise<Failure>((resolve) => {
      this.limitRun = (seconds, since) => {
        const error = `The job ${job.name} was still running ${seconds} seconds after ${since}, and is no longer awaited.`;
        const giveUp = (): void => {
          logger.error(error);
          resolve({ error });
        };
        timers.push(Clock.system().setTimeout(giveUp, seconds * 1000));
      };
    });
    if (patience !== undefined) this.limitRun?.(patience, 'it began');
    this.running.add(job);
    const run = job.runOverdue(due, (error) => logger.error(error));
    try {
      return await Promise.race([run.finally(() => this.running.delete(job)), givenUp]);
    } finally {
      this.limitRun = undefined;
      for (const timer of timers) timer.cancel();
    }
  }
}
