import type { Clock } from '../clock/clock.js';
import type { TestControl, Timer } from '../clock/timer.js';
import { QueueInRedis, type QueueState } from './bullmq-redis.js';
import { type Worker, checkWorker, endRateLimitWait, lengthenWaits } from './bullmq-worker.js';
import type { RateWindow } from './rate-window.js';
import { RunningJobs } from './running-jobs.js';

/** Something that time must wait for. */
export interface PendingWork {
  /** Completes "The test clock waited for". */
  readonly what: string;
  /** What the user can do if it never ends. */
  readonly fix: string;
  /** Called if the clock stops waiting for it. */
  onGiveUp?(): void;
}

/** Compares one worker with its queue in Redis, and keeps a timer at the queue's next due time. */
export class WorkerOnClock {
  isStopped = false;
  private readonly redis: QueueInRedis;
  private readonly running: RunningJobs;
  /** The jobs that began before the worker was found, whose processors cannot be followed. */
  private earlyJobs: readonly string[] = [];
  private deliveredEvent: string | undefined;
  /** The addresses of the `QueueEvents` that outlasted the patience. None is waited for again. */
  private readonly stuckListeners = new Set<string>();
  private next: { readonly timer: Timer; readonly monotonic: number } | undefined;

  constructor(
    readonly worker: Worker,
    private readonly clock: Clock,
    control: TestControl,
    private readonly rateWindow: RateWindow,
    private readonly onActivity: () => void,
  ) {
    checkWorker(worker);
    this.redis = new QueueInRedis(worker);
    lengthenWaits(worker);
    let hasSeenJob = false;
    this.running = new RunningJobs(worker, clock, control, {
      onStart: (job) => {
        hasSeenJob = true;
        this.earlyJobs = this.earlyJobs.filter((id) => id !== job.id);
        // The job may have opened a rate limit's window, which would run out in real time. Only
        // Redis knows whether the queue has a global limit.
        if (!this.isStopped) this.read({ hasTakenJob: true }).catch(() => undefined);
        onActivity();
      },
      onEnd: onActivity,
    });
    rateWindow.keepers.add(this);
    this.read().then(
      ({ taken }) => (this.earlyJobs = hasSeenJob ? [] : taken),
      () => undefined,
    );
    worker.once('closing', () => this.stop());
  }

  /** Names what time must still wait for, if anything. It wakes a worker that has a job to take. */
  async findWork(): Promise<PendingWork | undefined> {
    if (this.isStopped) return undefined;
    try {
      return await this.compare();
    } catch (error) {
      if (this.worker.closing) return undefined;
      throw error;
    }
  }

  /** Ends a rate limit whose time is up, and reads the queue. */
  async refresh(): Promise<QueueState> {
    if (this.rateWindow.closeIfOver()) await this.redis.endRateLimit();
    return this.read();
  }

  stop(): void {
    if (this.isStopped) return;
    this.isStopped = true;
    this.planTimer(Infinity);
    this.rateWindow.keepers.delete(this);
    if (this.rateWindow.endsAt !== undefined) this.redis.endRateLimit().catch(() => undefined);
  }

  private async compare(): Promise<PendingWork | undefined> {
    const { worker, redis, rateWindow } = this;
    const state = await this.refresh();
    const { waiting, firstDue = Infinity, taken, lastEvent } = state;

    this.earlyJobs = this.earlyJobs.filter((id) => taken.includes(id));
    const started = new Set([...this.running.ids, ...this.earlyJobs]);
    const lockedId = taken.find((id) => !started.has(id));
    if (lockedId !== undefined) {
      return {
        what: `the job with the id "${lockedId}" in the queue "${worker.name}" to start or end`,
        fix:
          'Its worker has locked it, but the processor does not have it. If it was taken with ' +
          "getNextJob, finish it before the advance. Otherwise check the worker's error events.",
      };
    }

    const canTake =
      worker.isRunning() &&
      !worker.isPaused() &&
      started.size < (worker.concurrency ?? worker.opts.concurrency) &&
      !state.isBlocked &&
      !state.limiter?.isFull;
    if (canTake && (waiting > 0 || firstDue <= this.clock.epochMillis())) {
      endRateLimitWait(worker);
      await redis.wakeWorker();
      return {
        what: `the worker of the queue "${worker.name}" to take a job`,
        fix: "Check the worker's error events and its connection. If it is just slow, raise patience.",
      };
    }

    this.planTimer(Math.min(canTake ? firstDue : Infinity, rateWindow.endsAt ?? Infinity));
    return lastEvent === this.deliveredEvent ? undefined : this.awaitListeners(lastEvent);
  }

  private async awaitListeners(lastEvent: string | undefined): Promise<PendingWork | undefined> {
    const addresses = await this.redis.busyListeners();
    const busy = addresses.filter((address) => !this.stuckListeners.has(address));
    if (busy.length === 0) {
      this.deliveredEvent = lastEvent;
      // A listener may have just added a job.
      this.onActivity();
      return undefined;
    }
    return {
      what: `a QueueEvents of the queue "${this.worker.name}" to read its events`,
      fix:
        `Redis knows it as ${busy.join(' and ')}. If it belongs to another process, give this ` +
        "test's queues a prefix of their own.",
      onGiveUp: () => {
        for (const address of busy) this.stuckListeners.add(address);
      },
    };
  }

  private async read(options?: { hasTakenJob: boolean }): Promise<QueueState> {
    return this.rateWindow.update(this.redis.read(options));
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
