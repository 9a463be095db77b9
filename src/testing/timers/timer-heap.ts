/** What the heap needs of a timer. */
export interface Queued {
  readonly due: bigint;
  /** Breaks ties. */
  readonly order: number;
  readonly isPending: boolean;
}

/** Four children to a node make the heap shallow, which matters once it outgrows the CPU's cache. */
const FAN = 4;

/** Negative if `a` fires before `b`. */
export const compare = (a: Queued, b: Queued): number => Number(a.due - b.due) || a.order - b.order;

/** A min-heap of timers. Cancelled ones stay only until they outnumber the rest. */
export class TimerHeap<Timer extends Queued> {
  private timers: Timer[] = [];
  /** Due times as doubles, side by side: most comparisons never touch a timer or a bigint. */
  private keys: number[] = [];
  private cancelled = 0;

  get size(): number {
    return this.timers.length - this.cancelled;
  }

  /** The pending timer that is due first. */
  get first(): Timer | undefined {
    return this.timers[0];
  }

  /** The pending timers, in no order. */
  pending(): Timer[] {
    return this.timers.filter((timer) => timer.isPending);
  }

  inOrder(): Timer[] {
    return this.pending().sort(compare);
  }

  some(test: (timer: Timer) => boolean): boolean {
    return this.timers.some((timer) => timer.isPending && test(timer));
  }

  add(timer: Timer): void {
    const key = Number(timer.due);
    let at = this.timers.length;
    while (at > 0) {
      const parent = Math.floor((at - 1) / FAN);
      if (this.isBefore(parent, timer, key)) break;
      this.move(parent, at);
      at = parent;
    }
    this.put(at, timer, key);
  }

  removeFirst(): void {
    this.removeTop();
    this.dropCancelledFromTop();
  }

  /** Call when a timer that is in the heap has ceased to be pending. */
  noteCancelled(): void {
    this.cancelled += 1;
    this.dropCancelledFromTop();
    if (this.cancelled <= this.size) return;
    // A sorted list is a heap.
    this.timers = this.inOrder();
    this.keys = this.timers.map(({ due }) => Number(due));
    this.cancelled = 0;
  }

  private dropCancelledFromTop(): void {
    while (this.cancelled > 0 && this.timers[0]?.isPending === false) {
      this.removeTop();
      this.cancelled -= 1;
    }
  }

  /** The last timer sinks from the top to its place. */
  private removeTop(): void {
    const timer = this.timers.pop() as Timer;
    const key = this.keys.pop() as number;
    const { length } = this.timers;
    if (length === 0) return;
    let at = 0;
    while (at * FAN + 1 < length) {
      const child = this.earliestChildOf(at);
      if (!this.isBefore(child, timer, key)) break;
      this.move(child, at);
      at = child;
    }
    this.put(at, timer, key);
  }

  private earliestChildOf(parent: number): number {
    const { timers, keys } = this;
    const firstChild = parent * FAN + 1;
    const end = Math.min(timers.length, firstChild + FAN);
    let earliest = firstChild;
    for (let child = firstChild + 1; child < end; child++) {
      const lead = (keys[earliest] as number) - (keys[child] as number);
      const isEarlier =
        lead === 0 ? compare(timers[child] as Timer, timers[earliest] as Timer) < 0 : lead > 0;
      if (isEarlier) earliest = child;
    }
    return earliest;
  }

  /** Whether the timer at `place` fires before `timer`, whose key is `key`. */
  private isBefore(place: number, timer: Timer, key: number): boolean {
    const keyThere = this.keys[place] as number;
    if (keyThere !== key) return keyThere < key;
    return compare(this.timers[place] as Timer, timer) < 0;
  }

  private move(from: number, to: number): void {
    this.put(to, this.timers[from] as Timer, this.keys[from] as number);
  }

  private put(place: number, timer: Timer, key: number): void {
    this.timers[place] = timer;
    this.keys[place] = key;
  }
}
