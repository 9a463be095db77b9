import type { Clock } from '../clock/clock.js';
import { realTimers } from '../clock/real-timers.js';
import type { TestControl } from '../clock/timer.js';
import { NANOS_PER_MILLI } from '../values/duration.js';
import { warn } from '../values/warn.js';
import { type Job, type Worker, wrapProcessor } from './bullmq-worker.js';
import { keepLock } from './keep-lock.js';

/**
 * How long a closing worker waits for a job while nothing moves the clock, in real milliseconds.
 * A job that time has moved past is asleep on the clock, and would never end. Another may be at work.
 */
const CLOSE_WAIT = { asleep: 1000, atWork: 3000 };
const CLOSE_CHECK_INTERVAL = 250;

interface Run {
  /** The clock's monotonic time. */
  readonly startedAt: number;
  fail(error: Error): void;
}

/** The jobs that one worker's processor is working on. Each runs like a timer's callback. */
export class RunningJobs {
  private readonly runs = new Map<Job, Run>();

  constructor(
    private readonly worker: Worker,
    private readonly clock: Clock,
    private readonly control: TestControl,
    listener: { onStart(job: Job): void; onEnd(): void },
  ) {
    wrapProcessor(worker, (job, process) => {
      listener.onStart(job);
      const stopKeepingLock = control.unwatched(() => keepLock(worker, job));
      const untilFailed = (): Promise<unknown> =>
        new Promise((resolve, fail) => {
          this.runs.set(job, { startedAt: clock.monotonic(), fail });
          Promise.resolve(process()).then(resolve, fail);
        });
      return control.track(`${worker.name}: ${job.name}`, untilFailed).finally(() => {
        stopKeepingLock();
        this.runs.delete(job);
        if (this.runs.size === 0) control.lastResorts.delete(this.failAll);
        listener.onEnd();
      });
    });
    worker.once('closing', () => this.watchClose(0));
  }

  get ids(): string[] {
    return [...this.runs.keys()].map(({ id }) => id);
  }

  /** During an advance or a `run` a job can end, and the clock's own patience limits the wait. */
  private watchClose(waited: number): void {
    if (this.runs.size === 0) return;
    this.control.lastResorts.add(this.failAll);
    const fire = (): void => {
      const total = this.control.isInCall ? 0 : waited + CLOSE_CHECK_INTERVAL;
      this.failOverdue(total);
      this.watchClose(total);
    };
    const delay = BigInt(CLOSE_CHECK_INTERVAL) * NANOS_PER_MILLI;
    this.control.unwatched(() => realTimers.start({ delay, label: 'close', fire }).unref());
  }

  private failOverdue(waited: number): void {
    for (const [job, run] of this.runs) {
      const isAsleep = this.clock.monotonic() > run.startedAt;
      if (waited < (isAsleep ? CLOSE_WAIT.asleep : CLOSE_WAIT.atWork)) continue;
      const advice =
        'If it sleeps on the clock, advance past its end first. If it sleeps or is slow, ' +
        'clock.run(() => app.close()) waits for it.';
      this.fail(job, waited, advice);
    }
  }

  private readonly failAll = (): void => {
    for (const job of this.runs.keys()) {
      this.fail(job, this.control.patience, 'If it is just slow, raise patience.');
    }
  };

  private fail(job: Job, waited: number, advice: string): void {
    const message =
      `The job "${job.name}" of the queue "${this.worker.name}" had not ended ${waited} real ` +
      `milliseconds after its worker began to close, so it was failed. ${advice} ` +
      'If it waits for the test, release it first.';
    warn('BULLMQ_JOB_AT_CLOSE', message);
    this.runs.get(job)?.fail(new Error(message));
  }
}
