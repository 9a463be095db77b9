import { Clock } from '../../clock/clock.js';
import type { Failure, TimedJob } from '../../jobs/app-travel.js';
import { Temporal } from '../../values/temporal.js';
import { CatchUp, type Stage } from '../jobs/catch-up.js';
import { WAIT_FOR_RUN } from '../jobs/limits.js';
import { messageOf } from '../jobs/outcomes.js';
import * as reasons from '../jobs/reasons.js';
import type { WalkRecord } from '../store/travel-record.js';
import { QueueOnWalk } from './queue-on-walk.js';
import type { Servers } from './servers.js';
import { TURN_LOST, type Turn } from './turn.js';
import type { WalkingApp } from './walking-app.js';

/** Real milliseconds between two looks at a busy queue. */
const LOOK_INTERVAL = 10;

const realTime = Clock.system();

/**
 * Takes the whole app from one due job to the next, with its time frozen at each. The record says how
 * far it has got before each run, so that another replica can go on from there.
 */
export class Walk implements Stage {
  readonly patience = WAIT_FOR_RUN;
  readonly catchUp: CatchUp;
  private readonly queues: QueueOnWalk[];
  /** The job that was running when an earlier advance broke off. */
  private interrupted: string | undefined;

  constructor(
    private readonly app: WalkingApp,
    private readonly servers: Servers,
    private readonly turn: Turn,
    /** How far it has got. It may be ahead of the store. */
    public place: WalkRecord,
    isWanted: (name: string) => boolean,
  ) {
    const end = Temporal.Instant.from(place.to).epochMilliseconds;
    this.catchUp = new CatchUp(place.madeUpTo, end, isWanted);
    this.interrupted = place.running;
    const wanted = app.parts.queues().filter(({ name }) => isWanted(name));
    this.queues = wanted.map((queue) => new QueueOnWalk(queue, this.catchUp.outcomes));
  }

  private get now(): number {
    return this.app.timeline.clock.epochMillis();
  }

  /** Lists the runs to make. Follow it with {@link go}. */
  async listRuns(): Promise<void> {
    this.app.jobs?.offerTo(this.catchUp);
    await this.catchUp.listRuns(this);
  }

  /** Runs every job, or stops with a reason. */
  async go(): Promise<void> {
    const { app, catchUp } = this;
    const stopIfTold = (): void => {
      if (!this.turn.isHeld) catchUp.stop(TURN_LOST);
      else if (this.turn.isAskedToStop) catchUp.stop(reasons.RETURNED);
    };
    stopIfTold();
    app.shared.listeners.add(stopIfTold);
    await catchUp.run(this).finally(() => app.shared.listeners.delete(stopIfTold));
    if (catchUp.stopReason === undefined) return;
    for (const { name, nextDue = Infinity } of this.queues) {
      if (nextDue <= catchUp.to) catchUp.outcomes.noteSkip(name, catchUp.stopReason);
    }
  }

  prepare(job: TimedJob): number | undefined {
    const { phases, alsoMade, madeUpTo } = this.place;
    if (job.phase !== undefined) {
      const stored = phases.find(([name]) => name === job.name);
      if (stored) job.phase = stored[1];
      else this.place = { ...this.place, phases: [...phases, [job.name, job.phase]] };
    }
    return alsoMade.includes(job.name) ? madeUpTo + 1 : undefined;
  }

  async settle(): Promise<number | undefined> {
    if (this.queues.length === 0 || this.catchUp.isStopped) return undefined;
    await this.withQueues(() => this.waitForQueues());
    return Math.min(...this.queues.map(({ nextDue = Infinity }) => nextDue));
  }

  async moveTo(due: number, job?: TimedJob): Promise<void> {
    if (due - 1 > this.place.madeUpTo) {
      this.place = { ...this.place, madeUpTo: due - 1, alsoMade: [], running: undefined };
    }
    const trip = { frozenAt: Temporal.Instant.fromEpochMilliseconds(due) };
    const walk = { ...this.withProgress(job?.name), running: job?.name };
    const { queues, catchUp } = this;
    await this.withQueues(() =>
      Promise.all(queues.map((queue) => queue.beforeMove(due - this.now))),
    );
    const problem = catchUp.stopReason ?? (await this.servers.move(this.turn, { trip, walk }));
    if (problem !== undefined) catchUp.stop(problem);
    await this.withQueues(() => Promise.all(queues.map((queue) => queue.afterMove(this.now))));
  }

  async run(
    job: TimedJob,
    due: Temporal.Instant,
    call: () => Promise<Failure | undefined>,
  ): Promise<Failure | undefined> {
    if (job.name === this.interrupted) this.catchUp.outcomes.addReason(job.name, reasons.RUN_AGAIN);
    this.interrupted = undefined;
    const failure = await this.app.timeline.runOnAppTime(call);
    const alsoMade = [...this.place.alsoMade, job.name];
    this.place = {
      ...this.place,
      madeUpTo: due.epochMilliseconds - 1,
      alsoMade,
      running: undefined,
    };
    return failure;
  }

  /** Stops the walk if a queue's Redis fails. */
  private async withQueues(work: () => Promise<unknown>): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.catchUp.stop(messageOf(error));
      for (const { name } of this.queues) this.catchUp.outcomes.noteSkip(name, messageOf(error));
    }
  }

  /** The queues are not read at one instant, so it ends only after a round in which nothing happened. */
  private async waitForQueues(): Promise<void> {
    const { now, queues } = this;
    for (const queue of queues) queue.beginWait(now);
    let shown: string | undefined;
    while (!this.catchUp.isStopped) {
      const states = await Promise.all(queues.map((queue) => queue.check(now)));
      const active = queues[states.indexOf('active')];
      if (!active) return;
      if (active.name !== shown) {
        shown = active.name;
        await this.turn.write(({ trip }) => ({ trip, walk: this.withProgress(active.name) }));
      }
      await realTime.sleep(LOOK_INTERVAL);
    }
  }

  private withProgress(job: string | undefined): WalkRecord {
    const { done, total } = this.catchUp.progress;
    return { ...this.place, progress: { done, total, job } };
  }
}
