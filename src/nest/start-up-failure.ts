// Nest has no hook for a failed start-up, so this file reads its private `settlementSignal`,
// and calls its injector.
import { Scope } from '@nestjs/common';
import { ModuleRef, type ModulesContainer } from '@nestjs/core';
import { warnOnce } from '../values/warn.js';
import { type NestProvider, startUpModules } from './provider-graph.js';

/** Nest's record of its latest attempt to make something. The promise gives the error, if any. */
interface SettlementSignal {
  asPromise(): Promise<unknown>;
}

/**
 * Calls back if Nest fails to make one of the app's providers, enhancers or controllers at start-up,
 * which leaves the caller with no app to close. Call it from a constructor or a factory.
 * A failure for one request, in a lazy module or in `ModuleRef` does not count.
 */
export function onCreationFailure(modules: ModulesContainer, callback: () => void): void {
  const parts = startUpModules(modules);
  const providers = parts.flatMap((module) => [...module.providers.values()]);
  if (!providers.some(({ settlementSignal }) => settlementSignal?.asPromise !== undefined)) {
    warnOnce(
      'CLOCK_NEST_CHANGED',
      'nestjs-clock cannot notice a failed start-up in this version of Nest, so a later app in ' +
        'the same process may find the clock of one that failed. Upgrade Nest if it is older than ' +
        '10.1, or else nestjs-clock.',
    );
    return;
  }
  const watchBegun = (wrapper: NestProvider): void => {
    void wrapper.settlementSignal?.asPromise().then((error) => {
      if (error && endsStartUp(wrapper, error)) callback();
    });
  };
  // Nest begins all of start-up's providers at once. One with no signal yet is made only on demand.
  providers.forEach(watchBegun);
  void lacksScopedDependency(providers).then((isLacking) => (isLacking ? callback() : undefined));
  // Nest then visits every enhancer and controller, whatever its scope, so each setter gets
  // removed.
  for (const { injectables, controllers } of parts) {
    for (const wrapper of [...injectables.values(), ...controllers.values()]) {
      if (wrapper.settlementSignal) watchBegun(wrapper);
      else onFirstSignal(wrapper, callback);
    }
  }
}

/**
 * For a scoped provider, only a missing dependency fails start-up. Other errors go to its consumer.
 */
function endsStartUp(wrapper: NestProvider, error: object): boolean {
  const isSingleton = !wrapper.isTransient && wrapper.isDependencyTreeStatic();
  return isSingleton || isMissingDependency(error);
}

interface Injector {
  lookupSkippedProviderDependencies?(provider: NestProvider, module: unknown): Promise<void>;
}

/** Nest 12.7 only looks a scoped provider's dependencies up, with no signal. So that is done again. */
async function lacksScopedDependency(providers: NestProvider[]): Promise<boolean> {
  // By then Nest's own look-ups have ended, and a test's useMocker has filled their gaps.
  await new Promise((resolve) => process.nextTick(resolve));
  const scoped = providers.filter(
    ({ scope }) => scope === Scope.REQUEST || scope === Scope.TRANSIENT,
  );
  const lookUps = scoped.map(async (provider) => {
    const moduleRef = provider.host?.providers.get(ModuleRef)?.instance;
    const { injector } = (moduleRef ?? {}) as { injector?: Injector };
    await injector?.lookupSkippedProviderDependencies?.(provider, provider.host);
  });
  const outcomes = await Promise.allSettled(lookUps);
  return outcomes.some(
    (each) => each.status === 'rejected' && isMissingDependency(each.reason as object),
  );
}

function isMissingDependency(error: object): boolean {
  return /^Un(knownDependencies|definedDependency)Exception$/.test(error.constructor.name);
}

function onFirstSignal(wrapper: NestProvider, onError: () => void): void {
  const key = 'settlementSignal';
  const earlier = Object.getOwnPropertyDescriptor(wrapper, key);
  Object.defineProperty(wrapper, key, {
    configurable: true,
    get: () => undefined,
    set(value: SettlementSignal) {
      Object.defineProperty(wrapper, key, { value, writable: true, enumerable: true });
      earlier?.set?.call(wrapper, value);
      void value.asPromise().then((error) => (error ? onError() : undefined));
    },
  });
}
