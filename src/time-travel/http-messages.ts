// Express and Fastify both hand a middleware Node's own request and response.
import { type IncomingMessage, STATUS_CODES, type ServerResponse } from 'node:http';
import { isRecord } from '../values/kind.js';
import { Refusal } from './refusal.js';

export const NOW_HEADER = 'X-Clock-Now';

const LARGEST_BODY = 4096;

/** The JSON object in the body, which may hold only the `allowed` fields. */
export async function readFields(
  request: IncomingMessage,
  allowed: readonly string[],
): Promise<Record<string, unknown>> {
  // Express has parsed the body by now, unless the app turned that off. Fastify has not.
  const body = request.readableEnded
    ? (request as { body?: unknown }).body
    : await readJson(request);
  if (isRecord(body) && Object.keys(body).every((field) => allowed.includes(field))) return body;
  throw new Refusal(
    400,
    `Send a JSON object with only ${allowed.join(' and ')}, as application/json.`,
  );
}

async function readJson(request: IncomingMessage): Promise<unknown> {
  const chunks: Buffer[] = [];
  let size = 0;
  // Leaving the loop early would destroy the socket before the answer is sent.
  for await (const chunk of request as AsyncIterable<Buffer | string>) {
    size += chunk.length;
    if (size <= LARGEST_BODY) chunks.push(Buffer.from(chunk));
  }
  if (size > LARGEST_BODY) throw new Refusal(400, `The body is over ${LARGEST_BODY} bytes.`);
  try {
    return JSON.parse(Buffer.concat(chunks).toString().trim());
  } catch {
    return undefined;
  }
}

export function sendJson(response: ServerResponse, status: number, body: object): void {
  response.statusCode = status;
  response.setHeader('Content-Type', 'application/json; charset=utf-8');
  response.setHeader('X-Content-Type-Options', 'nosniff');
  response.setHeader('Cache-Control', 'no-store');
  response.end(JSON.stringify(body));
}

export function sendError(response: ServerResponse, statusCode: number, message: string): void {
  sendJson(response, statusCode, { statusCode, error: STATUS_CODES[statusCode], message });
}

/** Acts as the head goes out, which is after any handler has set its own `Cache-Control`. */
export function markAsTravelled(response: ServerResponse, now: () => string): void {
  const writeHead = response.writeHead.bind(response) as (...args: unknown[]) => ServerResponse;
  response.writeHead = (...args: unknown[]) => {
    response.setHeader(NOW_HEADER, now());
    response.setHeader('Cache-Control', 'no-store');
    return writeHead(...args.map(withoutCaching));
  };
}

/** Headers that are passed to `writeHead` win over those set before. */
function withoutCaching(headers: unknown): unknown {
  const isCaching = (name: unknown): boolean => String(name).toLowerCase() === 'cache-control';
  if (Array.isArray(headers)) return headers.filter((_, index) => !isCaching(headers[index & ~1]));
  if (!isRecord(headers)) return headers;
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !isCaching(name)));
}
