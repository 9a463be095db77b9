import { AsyncResource } from 'node:async_hooks';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { InvalidTimeError } from '../values/errors.js';
import { ControlRoutes } from './control-routes.js';
import { NOW_HEADER, markAsTravelled, sendError, sendJson } from './http-messages.js';
import { Refusal } from './refusal.js';
import type { SharedTime } from './shared-time.js';
import type { TravelClock } from './travel-clock.js';
import type { EnabledSettings } from './travel-settings.js';
import { type Trip, timeOn } from './trip.js';
import { UnsentResponses } from './unsent-responses.js';
import type { Whereabouts } from './whereabouts.js';

type Next = (error?: unknown) => void;

const NOW_KEY = NOW_HEADER.toLowerCase();

/** Guards and serves the control routes, and puts every other request on its time. */
export class TravelMiddleware {
  private readonly onRealTime = new UnsentResponses();

  constructor(
    private readonly settings: EnabledSettings,
    private readonly shared: SharedTime,
    private readonly whereabouts: Whereabouts,
    /** Unset if a test has replaced `CLOCK`. */
    private readonly clock: TravelClock | undefined,
  ) {
    whereabouts.onMove(() => {
      for (const response of this.onRealTime.drain()) this.mark(response, undefined);
    });
  }

  use(request: IncomingMessage, response: ServerResponse, next: Next): void {
    const route = this.routeOf(request.url ?? '');
    if (route === undefined && request.headers[NOW_KEY] === undefined) {
      this.mark(response, undefined);
      this.whereabouts.run(undefined, next);
      return;
    }
    this.serve(request, response, route, next).catch((error: unknown) => {
      if (error instanceof Refusal) sendError(response, error.status, error.message);
      else if (error instanceof InvalidTimeError) sendError(response, 400, error.message);
      else next(error);
    });
  }

  private routeOf(url: string): 'clock' | 'advance' | undefined {
    const { path } = this.settings;
    const match = url.startsWith(path) && /^(\/advance)?\/?(\?|$)/.exec(url.slice(path.length));
    if (!match) return undefined;
    return match[1] ? 'advance' : 'clock';
  }

  private async serve(
    request: IncomingMessage,
    response: ServerResponse,
    route: 'clock' | 'advance' | undefined,
    next: Next,
  ): Promise<void> {
    if (!(await this.isAllowed(request))) throw new Refusal(403, 'You may not move time.');
    const { clock } = this;
    if (!clock) {
      throw new Refusal(
        409,
        'CLOCK is overridden, so travel cannot reach it. Use ClockModule.forRoot({ clock }).',
      );
    }
    if (route) {
      const state = await new ControlRoutes(clock, this.shared).handle(
        request,
        route === 'advance',
      );
      this.mark(response, undefined);
      sendJson(response, 200, state);
      return;
    }
    const trip = clock.tripTo(request.headers[NOW_KEY]);
    this.mark(response, trip);
    this.whereabouts.run(trip, () => {
      // The body's events come from the socket's context, and would lose the request's time.
      request.emit = AsyncResource.bind(request.emit.bind(request));
      next();
    });
  }

  private async isAllowed(request: IncomingMessage): Promise<boolean> {
    try {
      return (
        (await this.whereabouts.runOnRealTime(() => this.settings.authorize(request))) === true
      );
    } catch {
      return false;
    }
  }

  /** The app may leave or return while the request runs. Either way, its answer is marked. */
  private mark(response: ServerResponse, own: Trip | undefined): void {
    const { clock, whereabouts } = this;
    if (!clock) return;
    const atStart = own ?? whereabouts.appTrip;
    if (!atStart) {
      this.onRealTime.add(response);
      return;
    }
    markAsTravelled(response, () =>
      timeOn(own ?? whereabouts.appTrip ?? atStart, clock.base.now()).toString(),
    );
  }
}
