import { type AppTimeline, SHUT_DOWN, type TravellingJobs } from '../jobs/app-travel.js';
import { warn } from '../values/warn.js';
import { CatchUp, type Stage } from './jobs/catch-up.js';
import type { JobOutcome } from './jobs/outcomes.js';
import { RETURNED } from './jobs/reasons.js';
import type { KnownJobs, WantedJobs } from './jobs/wanted-jobs.js';
import type { FindEnd, MoveResult, Mover, MoverState, TripChange } from './mover.js';
import type { SharedTime } from './store/shared-time.js';
import { isFrozen, timeOn, tripTo } from './trips/trip.js';

/**
 * Without `AppOnClockModule`: the app moves first, and each due job is then lent its own time. Only
 * the advancing replica reports `progress`. Under `GlobalDateModule`, BullMQ's workers start the
 * delayed jobs that a move made due, at the new time.
 */
export class JumpMover implements Mover {
  /** One for each advance, oldest first. Only the first is running. */
  private readonly catchUps: CatchUp[] = [];
  private lastCatchUp: Promise<unknown> = Promise.resolve();
  private readonly stage: Stage;
  private hasWarned = false;

  constructor(
    private readonly shared: SharedTime,
    timeline: AppTimeline,
    private readonly jobs: TravellingJobs | undefined,
    private readonly usesBullMq: () => boolean,
  ) {
    this.stage = { patience: undefined, run: (_job, due, call) => timeline.runAt(due, call) };
    timeline.onMove(({ isToRealTime }) => {
      if (isToRealTime) this.stopAll(RETURNED);
      else this.warnOfSchedulers();
    });
  }

  knownJobs(): KnownJobs | undefined {
    return this.jobs && { kind: 'cron job', names: this.jobs.names() };
  }

  state(): Promise<MoverState> {
    return Promise.resolve({
      problem: this.shared.problem,
      upcoming: this.jobs?.upcoming(),
      progress: this.catchUps[0]?.progress,
    });
  }

  async set(change: TripChange): Promise<MoveResult> {
    await this.write(change);
    await this.shared.untilReplicasKnow();
    return {};
  }

  /** Commits the move first, and then runs the jobs of exactly the span that it moved over. */
  async advance(findEnd: FindEnd, isWanted: WantedJobs = () => false): Promise<MoveResult> {
    let from = 0;
    let to = 0;
    await this.write((trip, real) => {
      const start = timeOn(trip, real);
      const end = findEnd(start);
      from = start.epochMilliseconds;
      to = end.epochMilliseconds;
      return tripTo(end, real, isFrozen(trip));
    });
    const [jobs] = await Promise.all([
      this.catchUp(from, to, isWanted),
      this.shared.untilReplicasKnow(),
    ]);
    return { jobs };
  }

  /** An app that is on real time writes a zero offset first, so that other replicas notice the reset. */
  async returnToRealTime(): Promise<MoveResult> {
    const { hasReplicas, record } = this.shared;
    if (hasReplicas && !record.trip) await this.set((trip) => trip ?? { offset: 0n });
    return this.set(() => undefined);
  }

  start(): Promise<void> {
    return Promise.resolve();
  }

  async close(): Promise<void> {
    this.stopAll(SHUT_DOWN);
    await this.lastCatchUp;
  }

  private async write(change: TripChange): Promise<void> {
    await this.shared.write(({ trip }, real) => ({ trip: change(trip, real) }));
  }

  private async catchUp(
    from: number,
    to: number,
    isWanted: (name: string) => boolean,
  ): Promise<JobOutcome[] | undefined> {
    if (!this.jobs) return undefined;
    const catchUp = new CatchUp(from, to, isWanted);
    this.jobs.offerTo(catchUp);
    if (this.jobs.names().some(isWanted)) {
      this.catchUps.push(catchUp);
      this.lastCatchUp = this.lastCatchUp.then(() => catchUp.run(this.stage));
      await this.lastCatchUp.finally(() => this.catchUps.shift());
    } else {
      // An advance with no job to run does not queue behind earlier ones.
      await catchUp.run(this.stage);
    }
    const rows = catchUp.outcomes.all;
    // Only the reply of an advance that walks has this field.
    for (const row of rows) delete row.reason;
    return rows;
  }

  private stopAll(reason: string): void {
    for (const catchUp of this.catchUps) catchUp.stop(reason);
  }

  private warnOfSchedulers(): void {
    if (this.hasWarned || !this.usesBullMq()) return;
    this.hasWarned = true;
    warn(
      'CLOCK_BULLMQ_TRAVEL',
      "The app has travelled without AppOnClockModule, so an advance does not run BullMQ's " +
        'schedulers at their times, and they may stop after a move back. Import it from nestjs-clock/app.',
    );
  }
}
