import { clearRealTimeout } from '../../clock/real-timers.js';
import { LOOK_INTERVAL } from '../thresholds.js';
import type { OwnWork } from './own-work.js';

/** Counts what happens in the process, and wakes whoever waits for the next thing. */
export class Activity {
  private eventCount = 0;
  private progressCount = 0;
  private lastOrder = 0;
  private newestAsyncId = 0;
  private readonly waiting = new Set<() => void>();

  constructor(private readonly own: OwnWork) {}

  /** Grows as any I/O or real timer starts or ends. */
  get events(): number {
    return this.eventCount;
  }

  /** Grows only with the app's own work, and not with background activity. */
  get progress(): number {
    return this.progressCount;
  }

  /** Node numbers its promises and other async resources in the order that they are made. */
  get asyncId(): number {
    return this.newestAsyncId;
  }

  noteAsyncId(asyncId: number): void {
    this.newestAsyncId = asyncId;
  }

  /** A number that tells which of two things happened first. */
  nextOrder(): number {
    this.lastOrder += 1;
    return this.lastOrder;
  }

  noteEvent(): void {
    this.eventCount += 1;
    this.wakeAll();
  }

  noteProgress(): void {
    this.progressCount += 1;
    this.wakeAll();
  }

  /** Waits until the process has handled something more, or until it is time to look anyway. */
  next(): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        this.waiting.delete(wake);
        clearRealTimeout(timeout);
        resolve(this.own.nextTurn());
      };
      const timeout = this.own.setTimeout(wake, LOOK_INTERVAL);
      this.waiting.add(wake);
    });
  }

  private wakeAll(): void {
    for (const wake of this.waiting) wake();
  }
}
