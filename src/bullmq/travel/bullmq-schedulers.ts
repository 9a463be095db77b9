// Uses the `Job` class and the `jobScheduler` that both a Queue and a Worker have, since a process
// may have only the one or the other.
import type { QueueBase } from '../discovery.js';

/** The ids of schedulers' jobs that belong to a later time than the app's. */
export interface LaterJobs {
  /** Each is its scheduler's next job. */
  readonly planned: readonly string[];
  readonly ended: readonly string[];
}

interface Repeat {
  readonly every?: number;
  readonly count?: number;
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

/** Plans each scheduler from `now`. */
export async function replanSchedulers(
  queue: QueueBase,
  { planned, ended }: LaterJobs,
  now: number,
): Promise<void> {
  if (planned.length === 0 && ended.length === 0) return;
  const source = queue as Source;
  const schedulers = await source.jobScheduler;
  if (!source.Job || !schedulers) throw new Error('That needs BullMQ 5.16 or later.');
  // A job's id holds its due time, and a scheduler stops at an id that is taken.
  for (const id of ended) await (await source.Job.fromId(queue, id))?.remove();
  for (const id of planned) {
    const job = await source.Job.fromId(queue, id);
    if (job) await replan(schedulers, job, now);
  }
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
