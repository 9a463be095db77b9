// `curl -d` labels every body as a form, JSON too. Express parses a form before our middleware runs,
// and Fastify does not, so both are read from the text as it was sent.
import type { IncomingMessage } from 'node:http';
import { isRecord } from '../../values/kind.js';
import { Refusal } from '../refusal.js';

const MAX_BODY_BYTES = 4096;

/** A body's text, collected as it arrives. Bytes over the limit are only counted. */
class BodyText {
  private readonly chunks: Buffer[] = [];
  private size = 0;

  add(chunk: Buffer | string): void {
    this.size += chunk.length;
    if (this.size <= MAX_BODY_BYTES) this.chunks.push(Buffer.from(chunk));
  }

  read(): string {
    if (this.size > MAX_BODY_BYTES)
      throw new Refusal(400, `The body is over ${MAX_BODY_BYTES} bytes.`);
    return Buffer.concat(this.chunks).toString();
  }
}

const formTexts = new WeakMap<IncomingMessage, BodyText>();

function isForm({ headers }: IncomingMessage): boolean {
  return /urlencoded/i.test(headers['content-type'] ?? '');
}

/** Keeps a copy of a form's text. Call it before any body parser has run. */
export function keepFormText(request: IncomingMessage): void {
  if (!isForm(request) || request.headers['content-encoding']) return;
  const text = new BodyText();
  formTexts.set(request, text);
  // Unlike on(), this does not start the flow, so the app's parser still gets every byte.
  request.prependListener('data', (chunk: Buffer) => text.add(chunk));
}

/** The fields of a JSON or form body, which may hold only the `allowed` ones. */
export async function readFields(
  request: IncomingMessage,
  allowed: readonly string[],
): Promise<Record<string, unknown>> {
  const body = await readBody(request);
  const fields = typeof body === 'string' ? parse(body.trim(), isForm(request)) : body;
  if (isRecord(fields) && Object.keys(fields).every((name) => allowed.includes(name)))
    return fields;
  const names = new Intl.ListFormat('en-GB').format(allowed);
  throw new Refusal(400, `Send a JSON object with only ${names}, or a form with those fields.`);
}

/** The body's text, or else what the app's own parser has made of it. */
async function readBody(request: IncomingMessage): Promise<unknown> {
  if (request.readableEnded) {
    const body = formTexts.get(request)?.read() ?? (request as { body?: unknown }).body;
    return Buffer.isBuffer(body) ? body.toString() : body;
  }
  const text = new BodyText();
  // Leaving the loop early would destroy the socket before the answer is sent.
  for await (const chunk of request as AsyncIterable<Buffer | string>) text.add(chunk);
  return text.read();
}

function parse(text: string, mayBeForm: boolean): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return mayBeForm ? parseForm(text) : undefined;
  }
}

/** A repeated name gives a list. `true` and `false` are read as in JSON. */
function parseForm(text: string): Record<string, unknown> {
  const form = new URLSearchParams(text);
  const read = (value: string): unknown =>
    value === 'true' ? true : value === 'false' ? false : value;
  return Object.fromEntries(
    [...form.keys()].map((name) => {
      const values = form.getAll(name).map(read);
      return [name, values.length === 1 ? values[0] : values];
    }),
  );
}
