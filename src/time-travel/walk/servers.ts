import { type AppTime, awaitAll } from '../../clock/follower.js';
import { messageOf } from '../jobs/outcomes.js';
import type { Trip } from '../trips/trip.js';
import type { Time, Turn } from './turn.js';
import type { WalkingApp } from './walking-app.js';

function appTimeOf(trip: Trip | undefined): AppTime {
  if (!trip) return { kind: 'real' };
  if ('frozenAt' in trip) return { kind: 'still', epochNanos: trip.frozenAt.epochNanoseconds };
  return { kind: 'running', offsetNanos: trip.offset };
}

/** The servers that follow the app's time, as one replica reaches them. */
export class Servers {
  /** Why the last call failed, until one works. */
  problem: string | undefined;
  /** Set after a move that failed, until they are told the time again. */
  mayBeAhead = false;

  constructor(private readonly app: WalkingApp) {}

  /**
   * Tells the servers first, since a worker may take a job as soon as the store has the time. If
   * either fails, the app stays where it was, and this gives the reason.
   */
  async move(turn: Turn, time: Time): Promise<string | undefined> {
    let problem = await this.tell(time.trip);
    problem ??= await turn.write(() => time).then(() => undefined, messageOf);
    if (problem !== undefined) this.mayBeAhead = true;
    return problem;
  }

  /** Call it during a turn. Gives the reason if a server could not be told. */
  async tell(trip: Trip | undefined): Promise<string | undefined> {
    const time = appTimeOf(trip);
    const calls = this.app.parts.followers.map((follower) =>
      follower.follow(time).catch((error: unknown) => {
        throw new Error(`${follower.name} could not be told the time. ${messageOf(error)}`);
      }),
    );
    const problem = await awaitAll(calls).then(() => undefined, messageOf);
    if (problem !== undefined && problem !== this.problem) this.app.logger.error(problem);
    this.problem = problem;
    this.mayBeAhead = false;
    return problem;
  }

  /** Gives the reason if a queue's schedulers could not be planned anew. */
  async replanSchedulers(): Promise<string | undefined> {
    const calls = this.app.parts.queues().map((queue) =>
      queue.replanSchedulers().catch((error: unknown) => {
        const name = JSON.stringify(queue.name);
        throw new Error(
          `The schedulers of the queue ${name} could not be planned anew. ${messageOf(error)}`,
        );
      }),
    );
    const problem = await awaitAll(calls).then(() => undefined, messageOf);
    if (problem !== undefined && problem !== this.problem) this.app.logger.error(problem);
    this.problem ??= problem;
    return problem;
  }
}
