import type { ModulesContainer } from '@nestjs/core';
import type { Clock } from '../clock/clock.js';
import { realTimers } from '../clock/real-timers.js';
import type { IdleHelper, TestControl } from '../clock/timer.js';
import { providedValues } from '../nest/provider-graph.js';
import { ClockConfigError } from '../values/errors.js';
import { warn } from '../values/warn.js';
import type { Worker } from './bullmq-worker.js';
import { type Kind, type QueueBase, findBullMqObject } from './discovery.js';
import { RateWindow } from './rate-window.js';
import { RedisCheck } from './redis-check.js';
import { registeredWorkers } from './registered-workers.js';
import { trackListeners } from './tracked-listeners.js';
import { type PendingWork, WorkerOnClock } from './worker-on-clock.js';

/** Pauses a test clock while any of one app's workers has something to do. */
export class QueuesOnClock implements IdleHelper {
  private readonly check = new RedisCheck(() => this.hasWork());
  private readonly known = new WeakSet<QueueBase>();
  private readonly workers: WorkerOnClock[] = [];
  private readonly rateWindows = new Map<string, RateWindow>();
  private discoveredAt: number | undefined;
  /** Whether a job has started or ended, or an event was emitted, since the last check began. */
  private wasActive = false;
  /**
   * Work that has stayed pending since the last activity, and the real time when it was first seen.
   */
  private stall: { readonly work: string; readonly since: number; isGivenUp?: true } | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly control: TestControl,
    private readonly modules: ModulesContainer,
  ) {}

  get name(): string {
    const open = this.workers.filter(({ isStopped }) => !isStopped);
    const names = new Set(open.map(({ worker }) => `"${worker.name}"`));
    return `BullMQ's workers of ${[...names].join(' and ')} and their Redis`;
  }

  get isInUse(): boolean {
    return this.workers.some(({ isStopped }) => !isStopped);
  }

  /** @throws ClockConfigError if a provider is a worker that the clock cannot drive. */
  discover(): void {
    for (const provided of providedValues(this.modules)) this.followIfNew(provided);
  }

  /** For objects that are no providers. An app can do without these, so it only gets a warning. */
  discoverAmong(values: readonly unknown[]): void {
    for (const value of values) {
      try {
        this.followIfNew(value);
      } catch (error) {
        if (!(error instanceof ClockConfigError)) throw error;
        warn('BULLMQ_WORKER_UNSEEN', `${error.message} Until then, its jobs stay on real time.`);
      }
    }
  }

  isBusy(events: number, isAllElseIdle: boolean): boolean {
    // Workers may be registered by hand, or in a lazy module.
    if (isAllElseIdle && events !== this.discoveredAt) {
      this.discover();
      this.discoveredAt = events;
    }
    return this.isInUse && this.check.isBusy(events, isAllElseIdle);
  }

  stop(): void {
    for (const worker of this.workers) worker.stop();
  }

  private async hasWork(): Promise<boolean> {
    const wasActiveBefore = this.wasActive;
    this.wasActive = false;
    const found = await Promise.all(this.workers.map((worker) => worker.findWork()));
    const work = found.filter((each) => each !== undefined);
    // The queues are not read at one instant, so a job may have fed one that was already read.
    const isActive = wasActiveBefore || this.wasActive;
    if (isActive || work.length === 0) this.stall = undefined;
    return isActive || (work.length > 0 && this.isWorthWaitingFor(work));
  }

  private followIfNew(value: unknown): void {
    const found = findBullMqObject(value);
    if (!found || this.known.has(found[1])) return;
    this.known.add(found[1]);
    this.follow(...found);
  }

  private follow(kind: Kind, source: QueueBase): void {
    const { clock, control, rateWindows } = this;
    const onActivity = (): void => void (this.wasActive = true);
    const rateWindow = rateWindows.get(source.qualifiedName) ?? new RateWindow(clock);
    rateWindows.set(source.qualifiedName, rateWindow);
    if (kind === 'Worker') {
      this.workers.push(
        new WorkerOnClock(source as Worker, clock, control, rateWindow, onActivity),
      );
    }
    if (kind !== 'Queue') trackListeners(source, control, onActivity);
    rateWindow.follow(source);
    if (kind === 'Queue') this.discoverAmong(registeredWorkers(source, this.modules));
  }

  private isWorthWaitingFor(pending: PendingWork[]): boolean {
    const { patience } = this.control;
    const work = [...new Set(pending.map(({ what }) => what))].join(', and ');
    const now = realTimers.monotonic();
    if (this.stall?.work !== work) this.stall = { work, since: now };
    if (now - this.stall.since < patience) return true;
    if (this.stall.isGivenUp) return false;
    this.stall.isGivenUp = true;
    for (const each of pending) each.onGiveUp?.();
    const fixes = new Set(pending.map(({ fix }) => fix));
    warn(
      'BULLMQ_STALLED',
      `The test clock waited ${patience} real milliseconds for ${work}. Time goes on, so jobs ` +
        `may run late. ${[...fixes].join(' ')}`,
    );
    return false;
  }
}
