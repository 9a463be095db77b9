import { Clock } from '../../clock/clock.js';
import type { Timer } from '../../clock/timer.js';
import { Temporal } from '../../values/temporal.js';
import type { WalkRecord } from '../store/travel-record.js';
import type { Servers } from './servers.js';
import { Turn } from './turn.js';
import { type WalkingApp, upcomingJobsOf } from './walking-app.js';

const CHECK_INTERVAL = 1000;
/** A turn is cleared only after this silence, since a job may block its process for a while. */
const DEAD_TURN_SILENCE = 30_000;
/** A frozen app that returns to real time has moved back by its pause alone. */
const LEAST_MOVE_BACK = 1000;

/**
 * What a replica does with no request. It repairs the servers after a start, a move back or a
 * fault, and tells a walk on another replica of the jobs that only this process has.
 */
export class Upkeep {
  private isRepairDue = true;
  private repairing: Promise<void> | undefined;
  private timer: Timer | undefined;
  /** The turn whose walk has been told of this process's jobs. */
  private toldHolder: string | undefined;

  constructor(
    private readonly app: WalkingApp,
    private readonly servers: Servers,
  ) {
    app.timeline.onMove(({ from, to, isToRealTime }) => {
      // The store may have lost its record, or this process may have queues that the mover has not.
      if (isToRealTime || to < from - LEAST_MOVE_BACK) this.isRepairDue = true;
    });
    app.shared.listeners.add(() => this.noticeWalk());
  }

  async start(): Promise<void> {
    this.timer = Clock.system()
      .setInterval(() => this.check(), CHECK_INTERVAL)
      .unref();
    await this.check();
  }

  async close(): Promise<void> {
    this.timer?.cancel();
    await this.repairing;
  }

  private async check(): Promise<void> {
    const { record, silence, problem } = this.app.shared;
    if (this.repairing || problem !== undefined) return;
    const isNeeded = record.turn
      ? silence > DEAD_TURN_SILENCE
      : this.isRepairDue || this.servers.mayBeAhead || this.servers.problem !== undefined;
    if (!isNeeded) return;
    this.repairing = this.repair().catch(() => undefined);
    await this.repairing;
    this.repairing = undefined;
  }

  private async repair(): Promise<void> {
    const { shared, parts } = this.app;
    const hasParts = parts.followers.length > 0 || parts.queues().length > 0;
    const turn = new Turn(shared);
    if ((hasParts || shared.record.turn) && (await turn.tryToTake())) {
      await this.servers.tell(shared.record.trip);
      await this.servers.replanSchedulers();
      await turn.release();
      this.isRepairDue = false;
    }
  }

  private noticeWalk(): void {
    const { turn, walk } = this.app.shared.record;
    if (!turn || !walk || turn.holder === this.toldHolder) return;
    this.toldHolder = turn.holder;
    // If the store is down, the walk stops and says so.
    this.reportOwnJobs(turn.holder, walk).catch(() => undefined);
  }

  private async reportOwnJobs(holder: string, walk: WalkRecord): Promise<void> {
    const own = (await upcomingJobsOf(this.app))
      .filter(({ at }) => Temporal.Instant.compare(at, walk.to) <= 0)
      .map(({ name }) => name)
      .filter((name) => !walk.names.includes(name));
    if (own.length === 0) return;
    await this.app.shared.write((record) => {
      const { turn } = record;
      if (turn?.holder !== holder) return record;
      const elsewhere = [...new Set([...(turn.elsewhere ?? []), ...own])];
      return { ...record, turn: { ...turn, elsewhere } };
    });
  }
}
