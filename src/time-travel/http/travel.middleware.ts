import { AsyncResource } from 'node:async_hooks';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { InvalidTimeError } from '../../values/errors.js';
import { ControlRoutes } from './control-routes.js';
import { mayBeForged } from './cross-site.js';
import { NOW_HEADER, markIfTravelled, sendError, sendJson } from './http-messages.js';
import type { Mover } from '../mover.js';
import { sendPage } from '../page/send-page.js';
import { Refusal } from '../refusal.js';
import type { SharedTime } from '../store/shared-time.js';
import type { TravelClock } from '../trips/travel-clock.js';
import type { EnabledSettings } from '../travel-settings.js';
import { type Trip, timeOn } from '../trips/trip.js';
import type { Trips } from '../trips/trips.js';

export type Next = (error?: unknown) => void;

type Route = 'clock' | 'advance' | undefined;

const NOW_KEY = NOW_HEADER.toLowerCase();

/** A browser sends no token with it, and the app's CORS set-up answers it. */
function isPreflight({ method, headers }: IncomingMessage): boolean {
  return method === 'OPTIONS' && headers['access-control-request-method'] !== undefined;
}

function refuse(response: ServerResponse, { status, message, headers }: Refusal): void {
  for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
  sendError(response, status, message);
}

/**
 * Guards and serves the control routes, and puts every other request on its time.
 *
 * 1. `SharedTime` reads the store again if its copy is stale. Then the token is checked.
 * 2. `X-Clock-Now` becomes a `Trip`, which `Trips` keeps in an `AsyncLocalStorage`.
 * 3. `CLOCK` is a `TravelClock`, which applies that trip, or else the app's, to the real time.
 * 4. The response is marked as travelled. Once it ends, sockets that the request opened go back to
 *    the app's time. Its timers and promises keep the trip until `DELETE`.
 */
export class TravelMiddleware {
  constructor(
    private readonly settings: EnabledSettings,
    private readonly shared: SharedTime,
    private readonly trips: Trips,
    /** Unset if a test has replaced `CLOCK`. */
    private readonly clock: TravelClock | undefined,
    /** Unset along with `clock`. */
    private readonly mover: Mover | undefined,
    private readonly appHasRoute: (path: string) => boolean,
  ) {}

  use(request: IncomingMessage, response: ServerResponse, next: Next): void {
    if (this.isForPage(request)) {
      this.markResponse(response, undefined);
      sendPage(response, this.settings.hasToken);
      return;
    }
    const refresh = this.shared.refresh();
    if (refresh) void refresh.then(() => this.dispatch(request, response, next)).catch(next);
    else this.dispatch(request, response, next);
  }

  /** The control route that the request is for, if any. */
  routeOf(request: IncomingMessage): Route {
    const { path } = this.settings;
    const { url = '' } = request;
    const match = url.startsWith(path) && /^(\/advance)?\/?(\?|$)/.exec(url.slice(path.length));
    if (!match || isPreflight(request)) return undefined;
    return match[1] ? 'advance' : 'clock';
  }

  private isForPage({ method, url = '' }: IncomingMessage): boolean {
    const { path } = this.settings;
    const isRead = method === 'GET' || method === 'HEAD';
    const isAtPage = url.startsWith(path) && /^\/ui\/?(\?|$)/.test(url.slice(path.length));
    return isRead && isAtPage && !this.appHasRoute(`${path}/ui`);
  }

  private dispatch(request: IncomingMessage, response: ServerResponse, next: Next): void {
    const route = this.routeOf(request);
    if (route === undefined && request.headers[NOW_KEY] === undefined) {
      this.markResponse(response, undefined);
      this.trips.runOnAppTime(next);
      return;
    }
    this.serve(request, response, route, next).catch((error: unknown) => {
      if (error instanceof Refusal) refuse(response, error);
      else if (error instanceof InvalidTimeError) sendError(response, 400, error.message);
      else next(error);
    });
  }

  private async serve(
    request: IncomingMessage,
    response: ServerResponse,
    route: Route,
    next: Next,
  ): Promise<void> {
    if (route && mayBeForged(request, response)) {
      throw new Refusal(403, 'A form from another site may not move time. Send application/json.');
    }
    if (!(await this.isAllowed(request))) throw new Refusal(403, 'You may not move time.');
    const { clock, mover } = this;
    if (!clock || !mover) {
      throw new Refusal(
        409,
        'CLOCK is overridden, so travel cannot reach it. Use ClockModule.forRoot({ clock }).',
      );
    }
    if (route) {
      const routes = new ControlRoutes(clock, mover);
      const { state, failure } = await routes.handle(request, route === 'advance');
      this.markResponse(response, undefined);
      if (failure === undefined) sendJson(response, 200, state);
      else sendError(response, 503, failure, state);
      return;
    }
    const trip = clock.tripTo(request.headers[NOW_KEY]);
    this.markResponse(response, trip);
    this.trips.enter(trip, (end) => {
      if (request.socket.destroyed) end();
      response.once('finish', end).once('close', end);
      // The body's events come from the socket's context, and would lose the request's time.
      request.emit = AsyncResource.bind(request.emit.bind(request));
      next();
    });
  }

  private async isAllowed(request: IncomingMessage): Promise<boolean> {
    const { authorize, hasToken } = this.settings;
    try {
      // A token check reads no clock, so it can skip the async hooks that `trips.run` turns on.
      return (
        (await (hasToken
          ? authorize(request)
          : this.trips.run(undefined, () => authorize(request)))) === true
      );
    } catch {
      return false;
    }
  }

  /** Marks the response as travelled, also if the app's time moves while the request runs. */
  private markResponse(response: ServerResponse, own: Trip | undefined): void {
    const { clock, trips } = this;
    if (!clock) return;
    const { appTrip: atStart, moves } = trips;
    markIfTravelled(response, () => {
      const trip = own ?? trips.appTrip ?? atStart;
      return trip || trips.moves !== moves ? timeOn(trip, clock.base.now()).toString() : undefined;
    });
  }
}
