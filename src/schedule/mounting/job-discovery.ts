import { randomUUID } from 'node:crypto';
import { DiscoveryService, MetadataScanner, type ModulesContainer } from '@nestjs/core';
import { type Declaration, declarationOf } from './job-metadata.js';

/** A decorated method, bound to its instance. */
export type Job = Declaration & { key: string; label: string; run: () => unknown };

/** Finds the methods that `@nestjs/schedule` would run. */
export function discoverJobs(modules: ModulesContainer): Job[] {
  const discovery = new DiscoveryService(modules);
  const scanner = new MetadataScanner();
  const jobs: Job[] = [];
  for (const wrapper of [...discovery.getControllers(), ...discovery.getProviders()]) {
    const instance = wrapper.instance as Record<string, unknown> | null | undefined;
    if (!instance || !wrapper.isDependencyTreeStatic()) continue;
    for (const methodName of scanner.getAllMethodNames(Object.getPrototypeOf(instance) as object)) {
      const method = instance[methodName];
      if (typeof method !== 'function') continue;
      const declaration = declarationOf(method);
      if (!declaration) continue;
      jobs.push({
        ...declaration,
        key: declaration.name || randomUUID(),
        label: declaration.name || `${instance.constructor.name}.${methodName}`,
        // Looked up at each run, so that a spy set after start-up sees the calls.
        run: () => (instance[methodName] as () => unknown)(),
      });
    }
  }
  return jobs;
}
