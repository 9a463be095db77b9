import type { MomentInput } from '../values/moment.js';
import { NOW_HEADER } from './http/http-messages.js';
import type { TravelClock } from './trips/travel-clock.js';

// A symbol, so that no subclass's member collides with it.
const TRAVEL_CLOCK = Symbol('travel clock');

/** Carries travelled time beyond one request. While time travel is off, it changes nothing. */
export class TimeTravelService {
  /** @internal */
  private readonly [TRAVEL_CLOCK]: TravelClock | undefined;

  /** @internal */
  constructor(clock: TravelClock | undefined) {
    this[TRAVEL_CLOCK] = clock;
  }

  /** The travelled time as ISO text, to put in a queue message. `undefined` on real time. */
  travelledNow(): string | undefined {
    const clock = this[TRAVEL_CLOCK];
    return clock?.trips.trip && clock.now().toString();
  }

  /** `X-Clock-Now` for a call to a downstream service, or nothing on real time. Never the token. */
  headers(): Record<string, string> {
    const now = this.travelledNow();
    return now === undefined ? {} : { [NOW_HEADER]: now };
  }

  /**
   * Runs `work`, and all that it awaits, on a time that starts at `moment`. With no moment, it
   * runs on the app's time. It checks no authorization: the moment must come from your own code.
   */
  run<Result>(moment: MomentInput | null | undefined, work: () => Result): Result {
    const clock = this[TRAVEL_CLOCK];
    if (!clock) return work();
    if (moment === undefined || moment === null) return clock.trips.runOnAppTime(work);
    return clock.trips.run(clock.tripTo(moment), work);
  }
}
