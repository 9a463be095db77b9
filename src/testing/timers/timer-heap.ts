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
    this.keys.push(Number(timer.due));
    this.timers.push(timer);
    let at = this.timers.length - 1;
    while (at > 0) {
      const parent = Math.floor((at - 1) / FAN);
      if (this.isBefore(parent, at)) return;
      this.swap(at, parent);
      at = parent;
    }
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

  private removeTop(): void {
    this.swap(0, this.timers.length - 1);
    this.timers.pop();
    this.keys.pop();
    let at = 0;
    let least = this.leastOfFamily(at);
    while (least !== at) {
      this.swap(at, least);
      at = least;
      least = this.leastOfFamily(at);
    }
  }

  /** The place of the earliest among a node and its children. */
  private leastOfFamily(parent: number): number {
    const firstChild = parent * FAN + 1;
    const end = Math.min(this.timers.length, firstChild + FAN);
    let least = parent;
    for (let child = firstChild; child < end; child++) {
      if (this.isBefore(child, least)) least = child;
    }
    return least;
  }

  private isBefore(a: number, b: number): boolean {
    const lead = (this.keys[a] as number) - (this.keys[b] as number);
    return (lead || compare(this.timers[a] as Timer, this.timers[b] as Timer)) < 0;
  }

  private swap(a: number, b: number): void {
    const { timers, keys } = this;
    const timer = timers[a] as Timer;
    timers[a] = timers[b] as Timer;
    timers[b] = timer;
    const key = keys[a] as number;
    keys[a] = keys[b] as number;
    keys[b] = key;
  }
}
