import type { Clock } from '../clock/clock.js';
import type { TestControl, Timer } from '../clock/timer.js';
import { QueueInRedis, type QueueState } from './bullmq-redis.js';
import { type Worker, checkWorker, endRateLimitWait, lengthenWaits } from './bullmq-worker.js';
import type { RateWindow } from './rate-window.js';
import { RunningJobs } from './running-jobs.js';

/** Compares one worker with its queue in Redis, and keeps a timer at the queue's next due time. */
export class WorkerOnClock {
  isStopped = false;
  private readonly redis: QueueInRedis;
  private readonly running: RunningJobs;
  /** The jobs that began before the worker was found, whose processors cannot be followed. */
  private earlyJobs: readonly string[] = [];
  private deliveredEvent: string | undefined;
  private next: { readonly timer: Timer; readonly monotonic: number } | undefined;

  constructor(
    private readonly worker: Worker,
    private readonly clock: Clock,
    control: TestControl,
    private readonly rateWindow: RateWindow,
    onActivity: () => void,
  ) {
    checkWorker(worker);
    this.redis = new QueueInRedis(worker);
    lengthenWaits(worker);
    let hasSeenJob = false;
    this.running = new RunningJobs(worker, control, (job) => {
      hasSeenJob = true;
      this.earlyJobs = this.earlyJobs.filter((id) => id !== job.id);
      // A short window could otherwise run out in real time while the job runs.
      if (worker.opts.limiter) this.read().catch(() => undefined);
      onActivity();
    });
    this.read().then(
      ({ taken }) => (this.earlyJobs = hasSeenJob ? [] : taken),
      () => undefined,
    );
    worker.once('closing', () => this.stop());
  }

  /** Names what time must still wait for, if anything. It wakes a worker that has a job to take. */
  async findWork(): Promise<string | undefined> {
    if (this.isStopped) return undefined;
    try {
      const work = await this.compare();
      return work && `${work} in the queue "${this.worker.name}"`;
    } catch (error) {
      if (this.worker.closing) return undefined;
      throw error;
    }
  }

  stop(): void {
    if (this.isStopped) return;
    this.isStopped = true;
    this.planTimer(Infinity);
    if (this.rateWindow.endsAt !== undefined) this.redis.endRateLimit().catch(() => undefined);
  }

  private async compare(): Promise<string | undefined> {
    const { worker, redis, rateWindow } = this;
    if (rateWindow.closeIfOver()) await redis.endRateLimit();
    const state = await this.read();
    const { waiting, firstDue = Infinity, taken, lastEvent } = state;

    this.earlyJobs = this.earlyJobs.filter((id) => taken.includes(id));
    const started = new Set([...this.running.ids, ...this.earlyJobs]);
    if (taken.some((id) => !started.has(id))) return 'a job to start or end';

    const canTake =
      worker.isRunning() &&
      !worker.isPaused() &&
      started.size < (worker.concurrency ?? worker.opts.concurrency) &&
      !state.isBlocked &&
      !state.limiter?.isFull;
    if (canTake && (waiting > 0 || firstDue <= this.clock.epochMillis())) {
      endRateLimitWait(worker);
      await redis.wakeWorker();
      return 'the worker to take a job';
    }

    this.planTimer(Math.min(canTake ? firstDue : Infinity, rateWindow.endsAt ?? Infinity));
    if (lastEvent === this.deliveredEvent) return undefined;
    if (!(await redis.hasBusyListener())) this.deliveredEvent = lastEvent;
    return 'a QueueEvents to catch up';
  }

  private async read(): Promise<QueueState> {
    const state = await this.redis.read();
    this.rateWindow.update(state);
    return state;
  }

  /** A timer that is still right is kept, and with it its place among those due at the same time. */
  private planTimer(dueAt: number): void {
    const { clock } = this;
    const delay = this.isStopped ? Infinity : Math.max(dueAt - clock.epochMillis(), 0);
    const monotonic = clock.monotonic() + delay;
    if (monotonic === this.next?.monotonic) return;
    this.next?.timer.cancel();
    this.next = undefined;
    if (delay === Infinity) return;
    // After this I/O, the clock asks for work again.
    const wake = (): Promise<void> => {
      this.next = undefined;
      return this.redis.wakeWorker();
    };
    const label = `BullMQ queue ${this.worker.name}`;
    this.next = { monotonic, timer: clock.setTimeout(wake, delay, { label }).unref() };
  }
}
