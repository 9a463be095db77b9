import type { TestControl } from '../clock/timer.js';
import type { QueueBase } from './discovery.js';

/** Makes time wait for the listeners of a worker or a `QueueEvents`, as for timer callbacks. */
export function trackListeners(source: QueueBase, control: TestControl, onEvent: () => void): void {
  const emit = source.emit.bind(source);
  source.emit = (event: string, ...args: unknown[]): boolean => {
    if (event === 'error') return emit(event, ...args);
    onEvent();
    const listeners = source.rawListeners(event);
    for (const listener of listeners) {
      // As in BullMQ, a throw becomes an error event, and a rejection is unhandled.
      void control.track(`${source.name} on ${event}`, (): unknown => {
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
