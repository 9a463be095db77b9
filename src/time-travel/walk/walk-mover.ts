import { SHUT_DOWN } from '../../jobs/app-travel.js';
import { Temporal } from '../../values/temporal.js';
import type { JobsProgress } from '../jobs/catch-up.js';
import type { Outcomes } from '../jobs/outcomes.js';
import * as reasons from '../jobs/reasons.js';
import type { KnownJobs, WantedJobs } from '../jobs/wanted-jobs.js';
import type { FindEnd, MoveResult, Mover, MoverState, TripChange } from '../mover.js';
import { Refusal } from '../refusal.js';
import type { WalkRecord } from '../store/travel-record.js';
import { type Trip, timeOn, tripTo } from '../trips/trip.js';
import { Servers } from './servers.js';
import { findDueQueues, skipTimedJobs } from './skipped-jobs.js';
import { Turn } from './turn.js';
import { Upkeep } from './upkeep.js';
import { planWalk } from './walk-start.js';
import { Walk } from './walk.js';
import { type WalkingApp, jobNamesOf, upcomingJobsOf } from './walking-app.js';

const UNFINISHED =
  'Time is frozen where an advance broke off. Send that advance again to finish it, or return to real time.';

/**
 * With `AppOnClockModule`: moves take turns, the servers follow each, and an advance walks.
 *
 * 1. It takes the `Turn`, a field of the travel record, and rewrites that each second to show that
 *    it lives. A dead replica's turn ends after five seconds.
 * 2. It freezes the time and waits 0.4 seconds. Every replica has then seen the turn.
 * 3. `CatchUp` lists the due runs. At each stop `Walk` tells the followers, writes the time to the
 *    record with how far it has got, and runs the job. `QueueOnWalk` then decides whether time must
 *    wait for a queue.
 * 4. It moves to the end, and gives up the turn. `Upkeep` repairs the servers after a fault.
 *
 * `DELETE` stops the walk, and calls off the moves that are waiting for their turn.
 */
export class WalkMover implements Mover {
  private readonly servers: Servers;
  private readonly upkeep: Upkeep;
  private readonly moves = new Set<Promise<unknown>>();
  private walk: Walk | undefined;
  private isClosed = false;

  constructor(private readonly app: WalkingApp) {
    this.servers = new Servers(app);
    this.upkeep = new Upkeep(app, this.servers);
  }

  knownJobs(): KnownJobs {
    return { kind: 'job or queue', names: jobNamesOf(this.app) };
  }

  async state(): Promise<MoverState> {
    const { shared, parts } = this.app;
    const upcoming = await upcomingJobsOf(this.app);
    const isUnfinished = shared.record.walk !== undefined && !shared.isTurnTaken;
    const problem =
      shared.problem ?? this.servers.problem ?? (isUnfinished ? UNFINISHED : undefined);
    return { problem, upcoming, progress: this.progress(), follows: parts.follows() };
  }

  async set(change: TripChange): Promise<MoveResult> {
    const turn = new Turn(this.app.shared);
    if (!(await turn.take(() => this.isClosed))) throw new Refusal(409, this.whyCalledOff());
    return this.during(turn, async () => {
      const real = this.app.timeline.realClock.now();
      return { failure: await this.jump(turn, change(this.app.shared.record.trip, real)) };
    });
  }

  async advance(findEnd: FindEnd, isWanted: WantedJobs): Promise<MoveResult> {
    const turn = new Turn(this.app.shared);
    const plannedOnArrival = this.plan(findEnd);
    let result: MoveResult;
    if (await turn.take(() => this.isClosed)) {
      result = await this.during(turn, () =>
        isWanted ? this.walkOn(turn, findEnd, isWanted) : this.jumpOn(turn, findEnd),
      );
    } else {
      const reason = this.whyCalledOff();
      const { all } = await skipTimedJobs(this.app, plannedOnArrival, reason);
      result = { jobs: all, failure: this.isClosed ? reason : undefined };
    }
    await turn.untilResetEnds();
    return result;
  }

  async returnToRealTime(): Promise<MoveResult> {
    const turn = new Turn(this.app.shared);
    await turn.takeForReset();
    return this.during(turn, async () => {
      // A server that is down must not keep the app from real time. `Upkeep` tells it later.
      const problem = await this.servers.tell(undefined);
      await turn.write(() => ({ trip: undefined }));
      const replanProblem = await this.afterMove();
      return { failure: problem ?? replanProblem };
    });
  }

  async start(): Promise<void> {
    await this.upkeep.start();
  }

  async close(): Promise<void> {
    const { shared } = this.app;
    this.isClosed = true;
    this.walk?.catchUp.stop(SHUT_DOWN);
    await Promise.allSettled([...this.moves, this.upkeep.close()]);
    // A time that is kept in memory ends with the app.
    if (!shared.hasReplicas && shared.record.trip) await this.servers.tell(undefined);
  }

  private whyCalledOff(): string {
    return this.isClosed ? SHUT_DOWN : reasons.RETURNED;
  }

  private progress(): JobsProgress | undefined {
    const { record, isTurnTaken } = this.app.shared;
    if (!record.walk || !isTurnTaken) return undefined;
    const { done, total, job } = record.walk.progress;
    return { done, total, job, at: this.app.timeline.clock.now() };
  }

  private plan(findEnd: FindEnd): WalkRecord {
    const { shared, timeline } = this.app;
    return planWalk(shared.record, timeline.realClock.now(), findEnd, jobNamesOf(this.app));
  }

  /** Makes a move in a turn that has been taken, and then ends the turn. */
  private async during(turn: Turn, move: () => Promise<MoveResult>): Promise<MoveResult> {
    const moving = move().finally(() => turn.release());
    this.moves.add(moving);
    return moving.finally(() => this.moves.delete(moving));
  }

  /** Moves in one step. @throws Refusal if it could not, in which case the app has not moved. */
  private async jump(turn: Turn, trip: Trip | undefined): Promise<string | undefined> {
    const { servers, app } = this;
    // Expired keys do not come back, so first see that every server answers.
    const problem =
      (await servers.tell(app.shared.record.trip)) ?? (await servers.move(turn, { trip }));
    if (problem !== undefined) throw new Refusal(503, problem);
    return this.afterMove();
  }

  /** Gives the reason if the schedulers could not be planned anew. */
  private async afterMove(): Promise<string | undefined> {
    // A worker with the old time would take the new jobs at once.
    await this.app.shared.untilReplicasKnow();
    return this.servers.replanSchedulers();
  }

  private async jumpOn(turn: Turn, findEnd: FindEnd): Promise<MoveResult> {
    const { app } = this;
    const dueQueues = await findDueQueues(app, this.plan(findEnd));
    const real = app.timeline.realClock.now();
    const walk = planWalk(app.shared.record, real, findEnd, jobNamesOf(app));
    const failure = await this.jump(
      turn,
      tripTo(Temporal.Instant.from(walk.to), real, walk.endsFrozen),
    );
    const outcomes = await skipTimedJobs(app, walk, reasons.NOT_ASKED);
    for (const name of dueQueues) outcomes.noteSkip(name, reasons.QUEUE_NOT_ASKED);
    return { jobs: outcomes.all, failure };
  }

  private async walkOn(
    turn: Turn,
    findEnd: FindEnd,
    isWanted: (name: string) => boolean,
  ): Promise<MoveResult> {
    const { app, servers } = this;
    const { shared } = app;
    let place = this.plan(findEnd);
    await turn.write((record, real) => {
      place = planWalk(record, real, findEnd, place.names);
      return { trip: { frozenAt: timeOn(record.trip, real) }, walk: place };
    });
    const walk = new Walk(app, servers, turn, place, isWanted);
    const { catchUp } = walk;
    this.walk = walk;
    // From then on, every replica reads the store before each request and each queued job.
    const [problem] = await Promise.all([
      servers.tell(shared.record.trip),
      shared.untilReplicasKnow(),
      walk.listRuns(),
    ]);
    const replanProblem = await servers.replanSchedulers();
    const reason = this.isClosed ? SHUT_DOWN : problem;
    if (reason !== undefined) catchUp.stop(reason);
    const dueQueues = await findDueQueues(app, place);

    await walk.go();
    this.walk = undefined;
    this.noteLeftOut(catchUp.outcomes, dueQueues, isWanted);
    const failure = await this.finish(turn, walk);
    return { jobs: catchUp.outcomes.all, failure: failure ?? replanProblem };
  }

  private noteLeftOut(
    outcomes: Outcomes,
    dueQueues: string[],
    isWanted: (name: string) => boolean,
  ): void {
    for (const name of dueQueues) {
      if (!isWanted(name)) outcomes.noteSkip(name, reasons.QUEUE_NOT_ASKED);
    }
    for (const name of this.app.shared.record.turn?.elsewhere ?? []) {
      outcomes.noteSkip(name, reasons.ELSEWHERE);
    }
  }

  /** Goes to the walk's end, or leaves the time where it stopped. Gives the reason for a failure. */
  private async finish(turn: Turn, { catchUp, place }: Walk): Promise<string | undefined> {
    const real = this.app.timeline.realClock.now();
    const end = tripTo(Temporal.Instant.from(place.to), real, place.endsFrozen);
    const reason = catchUp.stopReason ?? (await this.servers.move(turn, { trip: end }));
    if (reason === undefined) {
      await this.app.shared.untilWatchersKnow();
      return undefined;
    }
    await turn.release(({ trip }) => ({ trip, walk: place }));
    if (reason === reasons.RETURNED) return undefined;
    return `The advance stopped at ${this.app.timeline.clock.now().toString()}. ${reason}`;
  }
}
