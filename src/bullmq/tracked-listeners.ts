import type { QueueBase } from './discovery.js';

/** Waits for the calls that it is given. */
interface Tracker {
  track(label: string, call: () => unknown): Promise<unknown>;
}

/** Makes time wait for the listeners of a worker or a `QueueEvents`, as for timer callbacks. */
export function trackListeners(source: QueueBase, tracker: Tracker, onEvent: () => void): void {
  const emit = source.emit.bind(source);
  source.emit = (event: string, ...args: unknown[]): boolean => {
    if (event === 'error') return emit(event, ...args);
    onEvent();
    const listeners = source.rawListeners(event);
    for (const listener of listeners) {
      // As in BullMQ, a throw becomes an error event, and a rejection is unhandled.
      void tracker.track(`${source.name} on ${event}`, (): unknown => {
        try {
          return Reflect.apply(listener, source, args);
        } catch (error) {
          return emit('error', error);
        }
      });
    }
    return listeners.length > 0;
  };
}
