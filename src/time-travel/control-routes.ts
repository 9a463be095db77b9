import type { IncomingMessage } from 'node:http';
import type { JobOutcome, TravellingJobs } from '../module/app-travel.js';
import { addSpan, readSpan, signOf } from '../values/duration.js';
import { InvalidTimeError } from '../values/errors.js';
import { readMoment } from '../values/moment.js';
import { Temporal } from '../values/temporal.js';
import { Refusal } from './refusal.js';
import { readFields } from './request-body.js';
import type { SharedTime } from './shared-time.js';
import type { TravelClock } from './travel-clock.js';
import { isFrozen, timeOn, tripTo } from './trip.js';
import { readWantedJobs } from './wanted-jobs.js';

function backwardError(): InvalidTimeError {
  return new InvalidTimeError('Time cannot advance backward. Use PUT to go to an earlier moment.');
}

/** The four routes that show and move the whole app's time. The caller is already authorized. */
export class ControlRoutes {
  constructor(
    private readonly clock: TravelClock,
    private readonly shared: SharedTime,
    private readonly jobs: TravellingJobs | undefined,
  ) {}

  /** Does what the request asks, and gives the app's state afterwards. */
  async handle(request: IncomingMessage, isAdvance: boolean): Promise<object> {
    const { method } = request;
    let jobs: JobOutcome[] | undefined;
    if (isAdvance && method === 'POST') jobs = await this.advance(request);
    else if (isAdvance) throw new Refusal(405, 'Use POST here.');
    else if (method === 'PUT') await this.set(request);
    else if (method === 'DELETE') await this.reset();
    else if (method !== 'GET' && method !== 'HEAD')
      throw new Refusal(405, 'Use GET, PUT or DELETE here.');

    const { base, zone, trips } = this.clock;
    const realNow = base.now();
    const trip = trips.appTrip;
    return {
      now: timeOn(trip, realNow),
      realNow,
      zone,
      travelled: trip !== undefined,
      frozen: isFrozen(trip),
      problem: this.shared.problem,
      upcoming: this.jobs?.upcoming(),
      progress: this.jobs?.progress(),
      jobs,
    };
  }

  private async reset(): Promise<void> {
    await this.shared.returnToRealTime();
    this.clock.trips.reset();
  }

  /** With `frozen` alone, it freezes or unfreezes the current time. */
  private async set(request: IncomingMessage): Promise<void> {
    const fields = await readFields(request, ['now', 'frozen']);
    const { now, frozen = false } = fields;
    if (typeof frozen !== 'boolean') throw new Refusal(400, 'frozen must be true or false.');
    const keepsTime = now === undefined && 'frozen' in fields;
    const moment = keepsTime ? undefined : readMoment(now, this.clock.zone);
    await this.shared.change((trip, real) => tripTo(moment ?? timeOn(trip, real), real, frozen));
  }

  /** Commits the move first, and then runs the jobs of exactly the span that it moved over. */
  private async advance(request: IncomingMessage): Promise<JobOutcome[] | undefined> {
    const { by, to, runJobs } = await readFields(request, ['by', 'to', 'runJobs']);
    const endFrom = this.readEnd(by, to);
    const isWanted = readWantedJobs(runJobs, this.jobs);
    let span: [from: number, to: number] = [0, 0];
    let outcomes: Promise<JobOutcome[]> | undefined;
    await this.shared.change(
      (trip, real) => {
        const start = timeOn(trip, real);
        const end = endFrom(start);
        if (Temporal.Instant.compare(end, start) < 0) throw backwardError();
        span = [start.epochMilliseconds, end.epochMilliseconds];
        return tripTo(end, real, isFrozen(trip));
      },
      () => (outcomes = this.jobs?.catchUp(...span, isWanted)),
    );
    return outcomes;
  }

  private readEnd(by: unknown, to: unknown): (start: Temporal.Instant) => Temporal.Instant {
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
