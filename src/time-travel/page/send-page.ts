import type { ServerResponse } from 'node:http';
import { PAGE_HTML, SCRIPT_HASH, STYLE_HASH } from './page.generated.js';

/** The page runs its own script and style, calls its own origin, and may do nothing else. */
const POLICY = [
  "default-src 'none'",
  `script-src '${SCRIPT_HASH}'`,
  `style-src '${STYLE_HASH}'`,
  "connect-src 'self'",
  // The empty icon, which keeps the browser from asking the app for one.
  'img-src data:',
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
].join('; ');

/** The control page holds no data. It is told only whether to ask for a token. */
export function sendPage(response: ServerResponse, hasToken: boolean): void {
  response.statusCode = 200;
  response.setHeader('Content-Type', 'text/html; charset=utf-8');
  response.setHeader('Content-Security-Policy', POLICY);
  response.setHeader('X-Frame-Options', 'DENY');
  response.setHeader('X-Content-Type-Options', 'nosniff');
  response.setHeader('Referrer-Policy', 'no-referrer');
  response.setHeader('Cache-Control', 'no-store');
  response.end(hasToken ? PAGE_HTML.replace('<body>', '<body data-access="token">') : PAGE_HTML);
}
