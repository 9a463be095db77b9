import type { AbstractHttpAdapter } from '@nestjs/core';

interface Fastify {
  /** Since Fastify 4.26. Its `hasRoute` would also count a wildcard, in version 4. */
  findRoute?(route: { method: string; url: string }): { params: object } | null;
}

interface ExpressRoute {
  readonly path: unknown;
  readonly methods: Readonly<Record<string, boolean | undefined>>;
}

interface ExpressRouter {
  readonly stack?: readonly { readonly route?: ExpressRoute }[];
}

/** Whether the app has a GET route at exactly this path. A wildcard or a parameter does not count. */
export function hasOwnRoute(adapter: AbstractHttpAdapter, path: string): boolean {
  const spellings = [path, `${path}/`];
  if (adapter.getType() === 'fastify') {
    return spellings.some((url) => {
      const route = adapter.getInstance<Fastify>().findRoute?.({ method: 'GET', url });
      return route && Object.keys(route.params).length === 0;
    });
  }
  // Express lists its routes nowhere else. Version 4 has `_router`, and throws on `router`.
  const express = adapter.getInstance<{ _router?: ExpressRouter; router?: ExpressRouter }>();
  const { stack = [] } = express._router ?? express.router ?? {};
  const takesGet = ({ methods }: ExpressRoute): boolean => Boolean(methods.get ?? methods._all);
  return stack.some(
    ({ route }) => route && spellings.includes(route.path as string) && takesGet(route),
  );
}
