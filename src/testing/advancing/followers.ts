import { type AppTime, type Follower, awaitAll } from '../../clock/follower.js';
import { watcher } from '../process/watcher.js';

/** The parts that follow one test clock, and whether they have its present time. */
export class Followers {
  readonly all = new Map<Follower, () => AppTime>();
  private isTold = false;

  /** Whether {@link tell} must be awaited before anything else runs. */
  get areBehind(): boolean {
    return !this.isTold && this.all.size > 0;
  }

  /** Time has moved, or a call begins: the test may have changed a server since the last. */
  noteChange(): void {
    this.isTold = false;
  }

  async tell(): Promise<void> {
    this.isTold = true;
    const calls = [...this.all].map(([follower, readTime]) =>
      watcher.own.unwatched(() => follower.follow(readTime())),
    );
    await awaitAll(calls);
  }

  /** For `set`, which cannot wait. The next call tells them again, and reports any failure. */
  tellWithoutWaiting(): void {
    if (this.all.size > 0) this.tell().catch(() => undefined);
    this.noteChange();
  }
}
