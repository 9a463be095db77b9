import { AsyncLocalStorage } from 'node:async_hooks';
import { setRealTimeout } from '../../clock/real-timers.js';
import { setRealImmediate } from './real-time.js';

const OWN = Symbol('nestjs-clock own work');

/** The timers of the test clock itself, and the I/O of its followers. Neither is the app's work. */
export class OwnWork {
  private readonly unwatchedCode = new AsyncLocalStorage<true>();
  private isMaking = false;

  /** Whether the resource that Node is reporting is one of the two kinds of timer below. */
  get isMakingTimer(): boolean {
    return this.isMaking;
  }

  get isInUnwatchedCode(): boolean {
    return this.unwatchedCode.getStore() === true;
  }

  has(resource: object): boolean {
    return OWN in resource;
  }

  add(resource: object): void {
    (resource as { [OWN]?: true })[OWN] = true;
  }

  /** Hides the I/O and real timers of `work`, and of all that it starts. */
  unwatched<Result>(work: () => Result): Result {
    return this.unwatchedCode.run(true, work);
  }

  setImmediate(callback: () => void): void {
    this.make(() => setRealImmediate(callback));
  }

  setTimeout(callback: () => void, millis: number): NodeJS.Timeout {
    return this.make(() => setRealTimeout(callback, millis));
  }

  /** Ends after all promise chains, and after any I/O that is ready. */
  nextTurn(): Promise<void> {
    return new Promise((resolve) => this.setImmediate(resolve));
  }

  stop(): void {
    this.unwatchedCode.disable();
  }

  private make<Timer extends object>(start: () => Timer): Timer {
    this.isMaking = true;
    const timer = start();
    this.isMaking = false;
    this.add(timer);
    return timer;
  }
}
