// A page of any site can make a browser POST a form, with the user's cookies, and without asking
// the app first. Every other request that moves time must first pass the app's CORS preflight.
import type { IncomingMessage, ServerResponse } from 'node:http';

/** Whether another site's page may have made this request without the app's consent. */
export function mayBeForged(request: IncomingMessage, response: ServerResponse): boolean {
  return (
    isFromAnotherOrigin(request) && !neededPreflight(request) && !isAllowedByCors(request, response)
  );
}

function isFromAnotherOrigin({ headers }: IncomingMessage): boolean {
  const site = headers['sec-fetch-site'];
  if (site !== undefined) return site !== 'same-origin' && site !== 'none';
  // Browsers send that header only to HTTPS and localhost.
  const { origin, host } = headers;
  return origin !== undefined && (!URL.canParse(origin) || new URL(origin).host !== host);
}

function neededPreflight({ method, headers }: IncomingMessage): boolean {
  return (
    method !== 'POST' ||
    /^application\/json\s*(;|$)/i.test(headers['content-type'] ?? '') ||
    headers['x-clock-token'] !== undefined ||
    /^bearer /i.test(headers.authorization ?? '')
  );
}

/** Whether it is a script's call that the app's CORS set-up would have let through a preflight. */
function isAllowedByCors({ headers }: IncomingMessage, response: ServerResponse): boolean {
  if (headers['sec-fetch-mode'] !== 'cors') return false;
  const admitted = response.getHeader('Access-Control-Allow-Origin');
  const hasCredentials = (headers.cookie ?? headers.authorization) !== undefined;
  if (!hasCredentials) return admitted === '*' || admitted === headers.origin;
  // A browser takes no other value for a yes.
  const allowsCredentials =
    String(response.getHeader('Access-Control-Allow-Credentials')) === 'true';
  return admitted === headers.origin && allowsCredentials;
}
