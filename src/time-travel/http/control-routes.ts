import type { IncomingMessage } from 'node:http';
import { addSpan, readSpan, signOf } from '../../values/duration.js';
import { InvalidTimeError } from '../../values/errors.js';
import { readMoment } from '../../values/moment.js';
import { Temporal } from '../../values/temporal.js';
import { readWantedJobs } from '../jobs/wanted-jobs.js';
import type { FindEnd, MoveResult, Mover } from '../mover.js';
import { Refusal } from '../refusal.js';
import { readFields } from './request-body.js';
import type { TravelClock } from '../trips/travel-clock.js';
import { isFrozen, timeOn, tripTo } from '../trips/trip.js';

/** The app's state after a request, and why its move was not completed, if it was not. */
export interface Reply {
  readonly state: object;
  readonly failure: string | undefined;
}

function backwardError(): InvalidTimeError {
  return new InvalidTimeError('Time cannot advance backward. Use PUT to go to an earlier moment.');
}

/** The four routes that show and move the whole app's time. The caller is already authorized. */
export class ControlRoutes {
  constructor(
    private readonly clock: TravelClock,
    private readonly mover: Mover,
  ) {}

  /** Does what the request asks, and gives the app's state afterwards. */
  async handle(request: IncomingMessage, isAdvance: boolean): Promise<Reply> {
    const { jobs, failure } = await this.move(request, isAdvance);
    const { problem, ...rest } = await this.mover.state();
    const { base, zone, trips } = this.clock;
    const realNow = base.now();
    const trip = trips.appTrip;
    const state = {
      now: timeOn(trip, realNow),
      realNow,
      zone,
      travelled: trip !== undefined,
      frozen: isFrozen(trip),
      problem: failure ?? problem,
      ...rest,
      jobs,
    };
    return { state, failure };
  }

  private async move(request: IncomingMessage, isAdvance: boolean): Promise<MoveResult> {
    const { method } = request;
    if (isAdvance && method === 'POST') return this.advance(request);
    if (isAdvance) throw new Refusal(405, 'Use POST here.', { Allow: 'POST' });
    if (method === 'PUT') return this.set(request);
    if (method === 'DELETE') return this.reset();
    if (method === 'GET' || method === 'HEAD') return {};
    throw new Refusal(405, 'Use GET, PUT or DELETE here.', { Allow: 'GET, HEAD, PUT, DELETE' });
  }

  private async reset(): Promise<MoveResult> {
    const result = await this.mover.returnToRealTime();
    this.clock.trips.reset();
    return result;
  }

  /** With `frozen` alone, it freezes or unfreezes the current time. */
  private async set(request: IncomingMessage): Promise<MoveResult> {
    const fields = await readFields(request, ['now', 'frozen']);
    const { now, frozen = false } = fields;
    if (typeof frozen !== 'boolean') throw new Refusal(400, 'frozen must be true or false.');
    const keepsTime = now === undefined && 'frozen' in fields;
    const moment = keepsTime ? undefined : readMoment(now, this.clock.zone);
    return this.mover.set((trip, real) => tripTo(moment ?? timeOn(trip, real), real, frozen));
  }

  private async advance(request: IncomingMessage): Promise<MoveResult> {
    const { by, to, runJobs } = await readFields(request, ['by', 'to', 'runJobs']);
    const findEnd = this.readEnd(by, to);
    return this.mover.advance(findEnd, readWantedJobs(runJobs, this.mover.knownJobs()));
  }

  private readEnd(by: unknown, to: unknown): FindEnd {
    const endFrom = this.readTarget(by, to);
    return (start) => {
      const end = endFrom(start);
      if (Temporal.Instant.compare(end, start) < 0) throw backwardError();
      return end;
    };
  }

  private readTarget(by: unknown, to: unknown): FindEnd {
    const { zone } = this.clock;
    if ((by === undefined) === (to === undefined)) {
      throw new Refusal(400, 'Send either by, a duration such as P1D, or to, a moment.');
    }
    if (to !== undefined) {
      const moment = readMoment(to, zone);
      return () => moment;
    }
    const span = readSpan(by);
    if (signOf(span) < 0) throw backwardError();
    return (start) => addSpan(start, span, zone);
  }
}
