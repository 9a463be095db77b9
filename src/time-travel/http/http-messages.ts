// Express and Fastify both hand a middleware Node's own request and response.
import { STATUS_CODES, type ServerResponse } from 'node:http';
import { isRecord } from '../../values/kind.js';

export const NOW_HEADER = 'X-Clock-Now';

/** A CDN obeys its own header before `Cache-Control`. */
const CACHING = /(^|-)cache-control$|^(surrogate-control|edge-control|(x-accel-)?expires)$/i;

export function sendJson(response: ServerResponse, status: number, body: object): void {
  response.statusCode = status;
  response.setHeader('Content-Type', 'application/json; charset=utf-8');
  response.setHeader('X-Content-Type-Options', 'nosniff');
  response.setHeader('Cache-Control', 'no-store');
  response.end(JSON.stringify(body));
}

export function sendError(
  response: ServerResponse,
  statusCode: number,
  message: string,
  more: object = {},
): void {
  sendJson(response, statusCode, { statusCode, error: STATUS_CODES[statusCode], message, ...more });
}

/**
 * Sets the headers in `writeHead`, so that they replace any caching that a handler has set.
 * @param travelledNow Gives nothing if the response is on real time.
 */
export function markIfTravelled(
  response: ServerResponse,
  travelledNow: () => string | undefined,
): void {
  const writeHead = response.writeHead.bind(response) as (...args: unknown[]) => ServerResponse;
  response.writeHead = (...args: unknown[]) => {
    const now = travelledNow();
    if (now === undefined) return writeHead(...args);
    for (const name of response.getHeaderNames()) if (isCaching(name)) response.removeHeader(name);
    response.setHeader(NOW_HEADER, now);
    response.setHeader('Cache-Control', 'no-store');
    return writeHead(...args.map(withoutCaching));
  };
}

function isCaching(name: unknown): boolean {
  return CACHING.test(String(name));
}

/** Headers that are passed to `writeHead` win over those set before. */
function withoutCaching(headers: unknown): unknown {
  if (Array.isArray(headers)) return headers.filter((_, index) => !isCaching(headers[index & ~1]));
  if (!isRecord(headers)) return headers;
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !isCaching(name)));
}
