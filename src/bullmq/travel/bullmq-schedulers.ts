// Uses the `Job` class and the `jobScheduler` that both a Queue and a Worker have, since a process
// may have only the one or the other.
import type { QueueBase } from '../discovery.js';

/** The ids of schedulers' jobs that belong to a later time than the app's. */
export interface LaterJobs {
  /** Each is its scheduler's next job. */
  readonly planned: readonly string[];
  /** Each is the last job of a scheduler that has reached its limit or its end date. */
  readonly ended: readonly string[];
  /** Their earlier jobs, finished or not. */
  readonly others: readonly string[];
}

interface Repeat {
  readonly every?: number;
  readonly count?: number;
  readonly limit?: number;
  readonly startDate?: number | string | null;
}

interface Job {
  readonly id: string;
  readonly name: string;
  readonly data: unknown;
  readonly repeatJobKey?: string;
  readonly opts: Record<string, unknown> & { readonly repeat?: Repeat };
  remove(): Promise<void>;
}

interface Schedulers {
  removeJobScheduler(id: string): Promise<unknown>;
  upsertJobScheduler(
    id: string,
    repeat: object,
    name: string,
    data: unknown,
    options: object,
    how: { override: boolean },
  ): Promise<unknown>;
}

interface Source {
  readonly Job?: { fromId(queue: unknown, id: string): Promise<Job | undefined> };
  readonly jobScheduler?: Promise<Schedulers>;
}

/** The options that BullMQ works out anew for each of a scheduler's jobs. */
const OF_ONE_RUN = ['repeat', 'jobId', 'delay', 'timestamp', 'prevMillis', 'repeatJobKey'];

/** Plans each scheduler from `now`. If one fails, the others are still planned. */
export async function replanSchedulers(
  queue: QueueBase,
  jobs: LaterJobs,
  now: number,
): Promise<void> {
  const { planned, ended, others } = jobs;
  if (planned.length + ended.length + others.length === 0) return;
  const { Job: JobClass, jobScheduler } = queue as Source;
  const schedulers = await jobScheduler;
  if (!JobClass || !schedulers) throw new Error('That needs BullMQ 5.16 or later.');
  const errors: unknown[] = [];
  const forEachJob = async (
    ids: readonly string[],
    act: (job: Job) => Promise<void>,
  ): Promise<void> => {
    for (const id of ids) {
      const job = await JobClass.fromId(queue, id);
      if (job) await act(job).catch((error: unknown) => errors.push(error));
    }
  };
  // A job's id holds its due time, and a scheduler stops at an id that is taken.
  await forEachJob(others, (job) => job.remove());
  await forEachJob(planned, (job) => replan(schedulers, job, now));
  await forEachJob(ended, (job) => revive(schedulers, job, now));
  if (errors.length > 0) throw errors[0];
}

/** A scheduler that has made all the runs of its limit stays ended. */
async function revive(schedulers: Schedulers, job: Job, now: number): Promise<void> {
  const { count = 1, limit = Infinity } = job.opts.repeat ?? {};
  if (count >= limit || job.repeatJobKey === undefined) return;
  // BullMQ refuses to remove a scheduler's latest job.
  await schedulers.removeJobScheduler(job.repeatJobKey);
  await job.remove().finally(() => replan(schedulers, job, now));
}

async function replan(schedulers: Schedulers, job: Job, now: number): Promise<void> {
  const { repeatJobKey: id, opts } = job;
  if (id === undefined || !opts.repeat) return;
  const { every, count = 1, startDate } = opts.repeat;
  const hasStarted = new Date(startDate ?? now).getTime() <= now;
  const due = Number(job.id.split(':').at(-1));
  const repeat = {
    ...opts.repeat,
    // The job that is replaced has not run.
    count: count - 1,
    startDate: hasStarted ? undefined : startDate,
    // With an offset, the runs keep their places, and none is made at once.
    offset: every === undefined ? undefined : due % every || every,
  };
  const options = Object.fromEntries(
    Object.entries(opts).filter(([name]) => !OF_ONE_RUN.includes(name)),
  );
  // An update would keep the due time of such a scheduler.
  if (every !== undefined) await schedulers.removeJobScheduler(id);
  await schedulers.upsertJobScheduler(id, repeat, job.name, job.data, options, { override: true });
}
