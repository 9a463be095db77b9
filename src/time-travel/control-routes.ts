import type { IncomingMessage } from 'node:http';
import { addSpan, readSpan, signOf } from '../values/duration.js';
import { InvalidTimeError } from '../values/errors.js';
import { Refusal } from './refusal.js';
import { readFields } from './request-body.js';
import type { SharedTime } from './shared-time.js';
import type { TravelClock } from './travel-clock.js';
import { isFrozen, timeOn, tripTo } from './trip.js';

/** The four routes that show and move the whole app's time. The caller is already authorized. */
export class ControlRoutes {
  constructor(
    private readonly clock: TravelClock,
    private readonly shared: SharedTime,
  ) {}

  /** Does what the request asks, and gives the app's state afterwards. */
  async handle(request: IncomingMessage, isAdvance: boolean): Promise<object> {
    const { method } = request;
    if (isAdvance && method === 'POST') await this.advance(request);
    else if (isAdvance) throw new Refusal(405, 'Use POST here.');
    else if (method === 'PUT') await this.set(request);
    else if (method === 'DELETE') await this.reset();
    else if (method !== 'GET' && method !== 'HEAD')
      throw new Refusal(405, 'Use GET, PUT or DELETE here.');

    const { base, zone, trips } = this.clock;
    const realNow = base.now();
    const trip = trips.appTrip;
    const { problem } = this.shared;
    return {
      now: timeOn(trip, realNow),
      realNow,
      zone,
      travelled: trip !== undefined,
      frozen: isFrozen(trip),
      problem,
    };
  }

  private async reset(): Promise<void> {
    await this.shared.returnToRealTime();
    this.clock.trips.reset();
  }

  private async set(request: IncomingMessage): Promise<void> {
    const { now, frozen = false } = await readFields(request, ['now', 'frozen']);
    if (typeof frozen !== 'boolean') throw new Refusal(400, 'frozen must be true or false.');
    const trip = this.clock.tripTo(now, frozen);
    await this.shared.change(() => trip);
  }

  private async advance(request: IncomingMessage): Promise<void> {
    const span = readSpan((await readFields(request, ['by'])).by);
    if (signOf(span) < 0) {
      throw new InvalidTimeError(
        'Time cannot advance backward. Use PUT to go to an earlier moment.',
      );
    }
    const { base, zone } = this.clock;
    await this.shared.change((trip) => {
      const real = base.now();
      return tripTo(addSpan(timeOn(trip, real), span, zone), real, isFrozen(trip));
    });
  }
}
