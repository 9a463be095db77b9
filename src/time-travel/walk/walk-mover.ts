import { SHUT_DOWN } from '../../module/app-travel.js';
import { Temporal } from '../../values/temporal.js';
import type { JobsProgress } from '../jobs/catch-up.js';
import { type Outcomes, messageOf } from '../jobs/outcomes.js';
import * as reasons from '../jobs/reasons.js';
import type { KnownJobs, WantedJobs } from '../jobs/wanted-jobs.js';
import type { FindEnd, MoveResult, Mover, MoverState, TripChange } from '../mover.js';
import { Refusal } from '../refusal.js';
import type { WalkRecord } from '../travel-record.js';
import { timeOn, tripTo } from '../trip.js';
import { Servers } from './servers.js';
import { findDueQueues, skipTimedJobs } from './skipped-jobs.js';
import { Turn } from './turn.js';
import { Upkeep } from './upkeep.js';
import { planWalk } from './walk-start.js';
import { Walk } from './walk.js';
import { type WalkingApp, jobNamesOf, upcomingJobsOf } from './walking-app.js';

const UNFINISHED =
  'Time is frozen where an advance broke off. Send that advance again to finish it, or return to real time.';

/** With `AppOnClockModule`: moves take turns, the servers follow each, and an advance walks. */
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
    return this.during(turn, async () => ({ failure: await this.jump(turn, change) }));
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
    return this.during(turn, async () => ({ failure: await this.jump(turn, () => undefined) }));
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

  /** Moves in one step. Gives the reason if a server did not follow. */
  private async jump(turn: Turn, change: TripChange): Promise<string | undefined> {
    const { shared } = this.app;
    await turn.write(({ trip }, real) => ({ trip: change(trip, real) }));
    const [problem] = await Promise.all([
      this.servers.tell(shared.record.trip),
      shared.untilReplicasKnow(),
    ]);
    // Only now, or a worker with the old time would take the new jobs at once.
    const replanProblem = await this.servers.replanSchedulers();
    return problem ?? replanProblem;
  }

  private async jumpOn(turn: Turn, findEnd: FindEnd): Promise<MoveResult> {
    const { app } = this;
    const { record } = app.shared;
    const dueQueues = await findDueQueues(app, this.plan(findEnd));
    let walk = this.plan(findEnd);
    const failure = await this.jump(turn, (_trip, real) => {
      walk = planWalk(record, real, findEnd, walk.names);
      return tripTo(Temporal.Instant.from(walk.to), real, walk.endsFrozen);
    });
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
    ]);
    const reason =
      problem ?? (await servers.replanSchedulers()) ?? (this.isClosed ? SHUT_DOWN : undefined);
    if (reason !== undefined) catchUp.stop(reason);
    const dueQueues = await findDueQueues(app, place);

    await walk.go();
    this.walk = undefined;
    this.noteLeftOut(catchUp.outcomes, dueQueues, isWanted);
    const failure = await this.finish(turn, walk);
    return { jobs: catchUp.outcomes.all, failure };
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
    let reason = catchUp.stopReason;
    if (reason === undefined) {
      const end = Temporal.Instant.from(place.to);
      try {
        return await this.jump(turn, (_trip, real) => tripTo(end, real, place.endsFrozen));
      } catch (error) {
        reason = messageOf(error);
      }
    }
    await turn.release(({ trip }) => ({ trip, walk: place }));
    if (reason === reasons.RETURNED) return undefined;
    return `The advance stopped at ${this.app.timeline.clock.now().toString()}. ${reason}`;
  }
}
