import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { AbstractHttpAdapter } from '@nestjs/core';
import { keepFormText } from './request-body.js';
import type { Next, TravelMiddleware } from './travel.middleware.js';

interface FastifyReply {
  readonly raw: ServerResponse;
  getHeaders(): Record<string, string | number | string[] | undefined>;
}

interface Fastify {
  addHook(
    name: 'preParsing',
    hook: (
      request: { raw: IncomingMessage },
      reply: FastifyReply,
      body: unknown,
      next: Next,
    ) => void,
  ): unknown;
}

/** Mounts on the adapter itself, and so ahead of every module's middleware. */
export function mount(middleware: TravelMiddleware, adapter: AbstractHttpAdapter): void {
  if (adapter.getType() !== 'fastify') {
    (adapter.getHttpServer() as Server).prependListener('request', (request) => {
      if (middleware.routeOf(request)) keepFormText(request);
    });
    adapter.use(middleware.use.bind(middleware));
    return;
  }
  // Fastify keeps CORS headers where no middleware sees them, so a browser's call waits for a hook.
  const isFromBrowser = (request: IncomingMessage): boolean =>
    request.headers.origin !== undefined && middleware.routeOf(request) !== undefined;
  adapter.use((request: IncomingMessage, response: ServerResponse, next: Next) =>
    isFromBrowser(request) ? next() : middleware.use(request, response, next),
  );
  adapter.getInstance<Fastify>().addHook('preParsing', ({ raw }, reply, _, next) => {
    if (!isFromBrowser(raw)) {
      next();
      return;
    }
    for (const [name, value] of Object.entries(reply.getHeaders())) {
      if (value !== undefined) reply.raw.setHeader(name, value);
    }
    middleware.use(raw, reply.raw, next);
  });
}
