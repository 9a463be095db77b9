import { Logger } from '@nestjs/common';
import { Clock } from '../clock/clock.js';
import { AppTravel, type Move } from '../jobs/app-travel.js';
import type { Temporal } from '../values/temporal.js';
import { timelineOf } from './trips/app-timeline.js';
import { type Replica, SharedTime } from './store/shared-time.js';
import { TravelClock } from './trips/travel-clock.js';
import type { TravelRecord } from './store/travel-record.js';
import type { EnabledSettings, TravelSettings } from './travel-settings.js';
import { isFrozen, timeOn } from './trips/trip.js';
import { Trips } from './trips/trips.js';

/** The objects that exist only while time travel is enabled. */
interface EnabledTravel {
  readonly settings: EnabledSettings;
  readonly shared: SharedTime;
}

/** Joins the clock and the options, which Nest may make in either order. */
export class TravelRuntime implements Replica {
  readonly trips = new Trips();
  readonly logger = new Logger('TimeTravel');
  /** Set once the options are known, if they switch it on. */
  enabled: EnabledTravel | undefined;
  private readonly moveListeners: ((move: Move) => void)[] = [];
  private clock: TravelClock | undefined;
  private resolveStarted: (() => void) | undefined;
  private readonly started = new Promise<void>((resolve) => (this.resolveStarted = resolve));

  /** Loads the shared time first, so that a new replica starts there. */
  async start({ enabled: settings }: TravelSettings): Promise<this> {
    if (settings) {
      const shared = new SharedTime(settings.store, this, this.logger);
      await shared.sync();
      this.enabled = { settings, shared };
    }
    this.resolveStarted?.();
    return this;
  }

  /**
   * Wraps the clock if the options enable travel. If the options inject the clock, waiting for them
   * would deadlock, so the clock is always wrapped, and stays on real time while travel is off.
   */
  async wrap(base: Clock, optionsNeedClock: boolean): Promise<Clock> {
    if (!optionsNeedClock) await this.started;
    if (!optionsNeedClock && !this.enabled) return base;
    return (this.clock = new TravelClock(base, this.trips));
  }

  /** The clock that travels, unless travel is off or a test has replaced `CLOCK`. */
  get activeClock(): TravelClock | undefined {
    return this.enabled && this.clock;
  }

  /** What the modules for jobs and queues are given. */
  makeAppTravel(): AppTravel {
    const clock = this.activeClock;
    const refresh = (): Promise<void> | undefined => this.enabled?.shared.refresh();
    return new AppTravel(clock && timelineOf(clock, this.moveListeners, refresh));
  }

  realNow(): Temporal.Instant {
    return (this.clock?.base ?? Clock.system()).now();
  }

  moveApp({ trip, walk }: TravelRecord, real = this.realNow()): void {
    const [from, to] = [timeOn(this.trips.appTrip, real), timeOn(trip, real)];
    const staysOnRealTime = !trip && !this.trips.appTrip;
    this.trips.moveApp(trip);
    const move = {
      from: from.epochMilliseconds,
      to: to.epochMilliseconds,
      isToRealTime: !trip,
      isStop: walk !== undefined,
    };
    for (const listener of this.moveListeners) listener(move);
    // A walk is logged at its end, and not at each step.
    if (walk || staysOnRealTime) return;
    const state = isFrozen(trip) ? 'frozen' : 'running';
    this.logger.warn(
      trip ? `The app travelled to ${to.toString()}, ${state}.` : 'The app returned to real time.',
    );
  }
}
