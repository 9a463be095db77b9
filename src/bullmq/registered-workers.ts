// Every private member of @nestjs/bullmq that is used.
import type { ModulesContainer } from '@nestjs/core';
import { wrapMethod } from '../nest/wrap-method.js';
import { warn } from '../values/warn.js';
import type { QueueBase } from './discovery.js';

interface RegisteredQueue extends QueueBase {
  readonly opts?: { readonly processors?: unknown };
  readonly onApplicationShutdown?: (this: { close(): void }) => unknown;
}

/** The workers that `BullModule.registerQueue({ processors })` made with a queue. */
export function registeredWorkers(queue: RegisteredQueue, modules: ModulesContainer): unknown[] {
  const processors = queue.opts?.processors;
  if (!Array.isArray(processors) || !Object.hasOwn(queue, 'onApplicationShutdown')) return [];
  const workers = rehearseShutdown(queue, workerPrototypes(modules));
  if (workers.length < processors.length) {
    warn(
      'BULLMQ_WORKER_UNSEEN',
      `The clock cannot reach the processors of the queue "${queue.name}" in this version of ` +
        '@nestjs/bullmq, so their delayed jobs do not follow it. Use a @Processor class, or ' +
        'provide the Worker.',
    );
  }
  return workers;
}

/**
 * Only the queue's shutdown hook holds its workers, and its first step is to close each one. So it
 * is called on a stand-in for the queue, while a worker's `close` does nothing but note the worker.
 */
function rehearseShutdown(queue: RegisteredQueue, prototypes: object[]): unknown[] {
  if (prototypes.length === 0) return [];
  const workers: unknown[] = [];
  const restorers = prototypes.map((prototype) =>
    wrapMethod(prototype, 'close', (worker) => workers.push(worker)),
  );
  try {
    const rest = queue.onApplicationShutdown?.call({ close: () => undefined });
    // Its later steps may ask the stand-in for a connection.
    Promise.resolve(rest).catch(() => undefined);
  } finally {
    for (const restore of restorers) restore();
  }
  return workers;
}

/** Each prototype that gives a `close` to the app's class of workers, or to one that it extends. */
function workerPrototypes(modules: ModulesContainer): object[] {
  const found = new Set<object>();
  for (const { metatype } of modules.values()) {
    const { _workerClass } = metatype as { _workerClass?: { prototype: object } };
    let prototype = _workerClass?.prototype ?? null;
    while (prototype) {
      if (Object.hasOwn(prototype, 'close')) found.add(prototype);
      prototype = Object.getPrototypeOf(prototype) as object | null;
    }
  }
  return [...found];
}
