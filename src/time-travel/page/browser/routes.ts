// The control routes, as the page calls them.
import { currentToken } from './token.js';

export interface JobOutcome {
  readonly name: string;
  readonly runs: number;
  readonly failures: number;
  readonly skipped: boolean;
  readonly error?: string;
  readonly reason?: string;
}

/** What every control route answers. Moments are ISO 8601 text. */
export interface AppState {
  readonly now: string;
  readonly realNow: string;
  readonly zone: string;
  readonly travelled: boolean;
  readonly frozen: boolean;
  readonly problem?: string;
  readonly upcoming?: { name: string; at: string }[];
  readonly progress?: { done: number; total: number; job?: string; at?: string };
  readonly jobs?: JobOutcome[];
  /** Only under `AppOnClockModule`. */
  readonly follows?: string[];
}

/** The app's own refusal. Any other error means that no answer came from it. */
export class Refused extends Error {
  constructor(
    readonly status: number,
    message: string,
    /** Where a move that stopped midway left the app. */
    readonly state?: AppState,
  ) {
    super(message);
  }
}

const READ_TIMEOUT = 10_000;
/** Taken from the page's own address, since a proxy may have put a prefix before the app's path. */
export const BASE = location.origin + location.pathname.replace(/\/ui\/?$/, '');

async function call(method: string, route: string, body?: object): Promise<AppState> {
  const headers: Record<string, string> = body ? { 'Content-Type': 'application/json' } : {};
  const token = currentToken();
  if (token !== undefined) {
    if (!/^[ -~]+$/.test(token)) throw new Refused(403, 'No token has such characters.');
    headers['X-Clock-Token'] = token;
  }
  const response = await fetch(BASE + route, {
    method,
    headers,
    body: body && JSON.stringify(body),
    // An advance takes as long as its jobs do.
    signal: method === 'GET' ? AbortSignal.timeout(READ_TIMEOUT) : undefined,
  });
  const reply = (await response.json()) as Partial<AppState> & Record<string, unknown>;
  const state = typeof reply.now === 'string' ? (reply as AppState) : undefined;
  if (response.ok && state) return state;
  if (reply.statusCode !== response.status) throw new Error('A proxy answered, not the app.');
  throw new Refused(response.status, String(reply.message), state);
}

export function readState(): Promise<AppState> {
  return call('GET', '');
}

export function advance(body: { by?: string; to?: string; runJobs?: true }): Promise<AppState> {
  return call('POST', '/advance', body);
}

export function setTime(body: { now?: string; frozen: boolean }): Promise<AppState> {
  return call('PUT', '', body);
}

export function returnToRealTime(): Promise<AppState> {
  return call('DELETE', '');
}
