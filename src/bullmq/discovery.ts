// Classes are known by name, so that any copy or major version of BullMQ is found, and none is loaded.
import type { EventEmitter } from 'node:events';
import { isMap, isProxy, isSet } from 'node:util/types';
import { classNamesOf } from '../nest/class-names.js';

/** A `Queue`, `Worker` or `QueueEvents`. */
export interface QueueBase extends EventEmitter {
  readonly name: string;
  /** The name with its prefix. */
  readonly qualifiedName: string;
  readonly closing?: Promise<void> | undefined;
  toKey(type: string): string;
}

export type Kind = 'Queue' | 'Worker' | 'QueueEvents';

const KINDS: readonly Kind[] = ['Queue', 'Worker', 'QueueEvents'];

/** The properties in which the host classes of `@nestjs/bullmq` keep their BullMQ object. */
const HOSTS = { WorkerHost: 'worker', QueueEventsHost: 'queueEvents' };

/** The BullMQ object that a provider is, or hosts. */
export function findBullMqObject(provided: unknown): [Kind, QueueBase] | undefined {
  const names = classNamesOf(provided);
  const kind = names.includes('QueueBase') && KINDS.find((each) => names.includes(each));
  // A mock that is built on the prototype has no keys.
  if (kind)
    return Object.hasOwn(provided as object, 'toKey') ? [kind, provided as QueueBase] : undefined;
  const host = Object.entries(HOSTS).find(([name]) => names.includes(name));
  try {
    return host && findBullMqObject((provided as Record<string, unknown>)[host[1]]);
  } catch {
    // A host throws until it has been registered.
    return undefined;
  }
}

/** Whether `type` is a class of `@Processor`s, whose worker is made at init. */
export function isWorkerHost(type: { prototype?: unknown } | null): boolean {
  return classNamesOf(type?.prototype).includes('WorkerHost');
}

/** A provider, the values in its own fields, and the BullMQ objects in a list, set or map there. */
export function withFields(provided: unknown): unknown[] {
  if (typeof provided !== 'object' || provided === null || isProxy(provided)) return [provided];
  if (ArrayBuffer.isView(provided)) return [];
  const fields = Object.values(Object.getOwnPropertyDescriptors(provided));
  const values = [provided, ...fields.map(({ value }): unknown => value)];
  return [...values, ...values.flatMap(membersOf)];
}

/** A collection may be huge, so its first member tells whether it holds BullMQ's objects. */
function membersOf(value: unknown): unknown[] {
  if (isProxy(value) || !(Array.isArray(value) || isMap(value) || isSet(value))) return [];
  const collection = value as { values(): IterableIterator<unknown> };
  const [first] = collection.values();
  return findBullMqObject(first) ? [...collection.values()] : [];
}
