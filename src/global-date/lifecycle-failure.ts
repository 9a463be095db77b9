import { type ModulesContainer, NestApplication, NestApplicationContext } from '@nestjs/core';
import { wrapOrWarn } from './wrap-or-warn.js';

interface App {
  readonly container?: { getModules?(): unknown };
}

/**
 * Calls back if this app's init, listen or close fails, after which Nest calls no further hook.
 * Gives the function that stops it.
 */
export function onLifecycleFailure(
  modules: ModulesContainer,
  callback: () => Promise<void>,
): () => void {
  const watch = (owner: object, name: string, onSuccess?: () => void): (() => void) =>
    wrapOrWarn('Nest', owner, name, async (app: App, step: () => Promise<unknown>) => {
      const isOurs = app.container?.getModules?.() === modules;
      try {
        const result = await step();
        if (isOurs) onSuccess?.();
        return result;
      } catch (error) {
        if (isOurs) await callback();
        throw error;
      }
    });
  const context = NestApplicationContext.prototype;
  // These two are private, and the only steps that a microservice's start-up shares.
  const hookWatchers: (() => void)[] = [
    watch(context, 'callInitHook'),
    watch(context, 'callBootstrapHook', () => hookWatchers.forEach((stop) => stop())),
  ];
  const watchers = [
    ...hookWatchers,
    watch(NestApplication.prototype, 'init'),
    watch(NestApplication.prototype, 'listen'),
    watch(context, 'close'),
  ];
  return () => watchers.forEach((stop) => stop());
}
