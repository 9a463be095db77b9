import { realTimers } from '../clock/real-timers.js';
import type { TestControl } from '../clock/timer.js';
import { NANOS_PER_MILLI } from '../values/duration.js';
import { warn } from '../values/warn.js';
import { type Job, type Worker, wrapProcessor } from './bullmq-worker.js';

/**
 * How long a closing worker waits for its jobs, in real milliseconds. A job that sleeps on the
 * clock would never end.
 */
const CLOSE_WAIT = 1000;

/** The jobs that one worker's processor is working on. Each runs like a timer's callback. */
export class RunningJobs {
  /** Each running job, and the function that fails it. */
  private readonly jobs = new Map<Job, (error: Error) => void>();

  constructor(
    private readonly worker: Worker,
    control: TestControl,
    onStartOrEnd: (job: Job) => void,
  ) {
    wrapProcessor(worker, (job, process) => {
      onStartOrEnd(job);
      const untilFailed = (): Promise<unknown> =>
        new Promise((resolve, reject) => {
          this.jobs.set(job, reject);
          Promise.resolve(process()).then(resolve, reject);
        });
      return control.track(`${worker.name}: ${job.name}`, untilFailed).finally(() => {
        this.jobs.delete(job);
        onStartOrEnd(job);
      });
    });
    worker.once('closing', () => {
      if (this.jobs.size === 0) return;
      const delay = BigInt(CLOSE_WAIT) * NANOS_PER_MILLI;
      realTimers.start({ delay, label: 'close', fire: () => this.failAll() }).unref();
    });
  }

  get ids(): string[] {
    return [...this.jobs.keys()].map(({ id }) => id);
  }

  private failAll(): void {
    for (const [{ name }, fail] of this.jobs) {
      const message =
        `The job "${name}" of the queue "${this.worker.name}" had not ended ${CLOSE_WAIT} real ` +
        'milliseconds after its worker began to close, so it was failed. If it sleeps on the ' +
        'clock, advance past its end first, or use clock.run(() => app.close()).';
      warn('BULLMQ_JOB_AT_CLOSE', message);
      fail(new Error(message));
    }
  }
}
