import type { VirtualTimer as Timer } from './virtual-timers.js';

/** Four children to a node make the heap shallow, which matters once it outgrows the CPU's cache. */
const FAN = 4;

const compare = (a: Timer, b: Timer): number => Number(a.due - b.due) || a.order - b.order;

/** A min-heap of timers. Cancelled ones stay only until they outnumber the rest. */
export class TimerHeap {
  timers: Timer[] = [];
  /** Due times as doubles, side by side: most comparisons never touch a timer or a bigint. */
  private keys: number[] = [];
  private cancelled = 0;

  get size(): number {
    return this.timers.length - this.cancelled;
  }

  get first(): Timer | undefined {
    for (; this.timers[0] && !this.timers[0].fire; this.cancelled--) this.removeFirst();
    return this.timers[0];
  }

  inOrder(): Timer[] {
    return this.timers.filter(({ fire }) => fire).sort(compare);
  }

  add(timer: Timer): void {
    this.keys.push(Number(timer.due));
    for (let at = this.timers.push(timer) - 1, parent; at > 0; at = parent) {
      parent = Math.floor((at - 1) / FAN);
      if (this.isBefore(parent, at)) return;
      this.swap(at, parent);
    }
  }

  removeFirst(): void {
    const size = this.timers.length - 1;
    this.swap(0, size);
    this.timers.pop();
    this.keys.pop();
    for (let at = 0, least = 0; ; at = least) {
      const end = Math.min(size, (at + 1) * FAN + 1);
      for (let child = at * FAN + 1; child < end; child++) {
        if (this.isBefore(child, least)) least = child;
      }
      if (least === at) return;
      this.swap(at, least);
    }
  }

  /** Call after unsetting the `fire` of a timer that is in the heap. */
  noteCancelled(): void {
    if (++this.cancelled <= this.size) return;
    // A sorted list is a heap.
    this.timers = this.inOrder();
    this.keys = this.timers.map(({ due }) => Number(due));
    this.cancelled = 0;
  }

  private isBefore(a: number, b: number): boolean {
    const lead = (this.keys[a] as number) - (this.keys[b] as number);
    return (lead || compare(this.timers[a] as Timer, this.timers[b] as Timer)) < 0;
  }

  private swap(a: number, b: number): void {
    const { timers, keys } = this;
    [timers[a], timers[b]] = [timers[b] as Timer, timers[a] as Timer];
    [keys[a], keys[b]] = [keys[b] as number, keys[a] as number];
  }
}
