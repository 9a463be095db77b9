// Nest waits for ever, and says nothing, on a cycle that runs through a factory provider.
// These checks read the declared dependencies before anything waits on them.
import type { InjectionToken } from '@nestjs/common';
import {
  PARAMTYPES_METADATA,
  PROPERTY_DEPS_METADATA,
  SELF_DECLARED_DEPS_METADATA,
} from '@nestjs/common/constants.js';
import type { ModulesContainer } from '@nestjs/core';
import { ClockConfigError } from '../values/errors.js';

type NestModule = NonNullable<ReturnType<ModulesContainer['get']>>;
export type NestProvider = NonNullable<ReturnType<NestModule['providers']['get']>>;

/** Refuses an app in which more than one `forRoot` call provides the settings. */
export function checkSingleRoot(
  modules: ModulesContainer,
  settings: InjectionToken,
  moduleName: string,
): void {
  const roots = providersOf([...modules.values()], settings).length;
  if (roots > 1) {
    throw new ClockConfigError(
      `${moduleName}.forRoot is called ${roots} times, but an app has one time. ` +
        'Call it in the root module only: it is global.',
    );
  }
}

/** Whether any module declares a provider of `token`. */
export function hasProvider(modules: ModulesContainer, token: InjectionToken): boolean {
  return providersOf([...modules.values()], token).length > 0;
}

/** The app's providers and controllers, as Nest describes them. */
export function declaredParts(modules: ModulesContainer): NestProvider[] {
  return [...modules.values()].flatMap(({ providers, controllers }) => [
    ...providers.values(),
    ...controllers.values(),
  ]);
}

/** Whether the provider of `token` needs `target`, directly or through other providers. */
export function dependsOn(
  modules: ModulesContainer,
  token: InjectionToken,
  target: InjectionToken,
): boolean {
  const all = [...modules.values()];
  const reached = new Set(providersOf(all, token));
  for (const provider of reached) {
    for (const needed of tokensNeededBy(provider)) {
      if (needed === target) return true;
      const exporters = all.filter((module) => module.exports.has(needed));
      const [exported, rival] = providersOf(exporters, needed);
      const next = provider.host?.providers.get(needed) ?? (rival ? undefined : exported);
      if (next) reached.add(next);
    }
  }
  return false;
}

/** The modules that start with the app, which leaves out those that are loaded lazily. */
export function startUpModules(modules: ModulesContainer): NestModule[] {
  // Nest registers its own core module, and then the root.
  const reached = new Set([...modules.values()].slice(0, 2));
  for (const { imports } of reached) for (const imported of imports) reached.add(imported);
  return [...reached];
}

/** The instances that the app's providers have so far. */
export function providedValues(modules: ModulesContainer): unknown[] {
  return [...modules.values()].flatMap(({ providers }) => [...providers.values()].map(valueOf));
}

function valueOf(provider: NestProvider): unknown {
  try {
    return provider.instance;
  } catch {
    // Nest 10 overflows the stack on a provider that failed in a lazy module.
    return undefined;
  }
}

function providersOf(modules: NestModule[], token: InjectionToken): NestProvider[] {
  return modules.flatMap((module) => module.providers.get(token) ?? []);
}

function tokensNeededBy({ inject, metatype }: NestProvider): InjectionToken[] {
  if (inject) return inject.map(unwrap);
  if (!metatype) return [];
  const declared = <Entry>(key: string): Entry[] =>
    (Reflect.getMetadata(key, metatype) as Entry[] | undefined) ?? [];
  const tokens = [...declared<unknown>(PARAMTYPES_METADATA)];
  for (const { index, param } of declared<{ index: number; param: unknown }>(
    SELF_DECLARED_DEPS_METADATA,
  )) {
    tokens[index] = param;
  }
  const properties = declared<{ type: unknown }>(PROPERTY_DEPS_METADATA).map(({ type }) => type);
  return [...tokens, ...properties].map(unwrap);
}

function unwrap(dependency: unknown): InjectionToken {
  const { token, forwardRef } = (typeof dependency === 'object' ? (dependency ?? {}) : {}) as {
    token?: unknown;
    forwardRef?: () => unknown;
  };
  return (token ?? forwardRef?.() ?? dependency) as InjectionToken;
}
