import type { VirtualTimer } from './virtual-timers.js';

function firesBefore(a: VirtualTimer | undefined, b: VirtualTimer | undefined): boolean {
  if (!a || !b) return false;
  return a.due === b.due ? a.order < b.order : a.due < b.due;
}

/** A min-heap of timers. Cancelled ones stay only until they outnumber the rest. */
export class TimerHeap {
  private entries: VirtualTimer[] = [];
  private cancelled = 0;

  get size(): number {
    return this.entries.length - this.cancelled;
  }

  get first(): VirtualTimer | undefined {
    for (; this.entries[0] && !this.entries[0].request; this.cancelled--) this.removeFirst();
    return this.entries[0];
  }

  inOrder(): VirtualTimer[] {
    const pending = this.entries.filter((timer) => timer.request);
    return pending.sort((a, b) => (firesBefore(a, b) ? -1 : 1));
  }

  add(entry: VirtualTimer): void {
    const { entries } = this;
    let gap = entries.length;
    for (let parent; firesBefore(entry, entries[(parent = (gap - 1) >> 1)]); gap = parent) {
      entries[gap] = entries[parent] as VirtualTimer;
    }
    entries[gap] = entry;
  }

  removeFirst(): void {
    const { entries } = this;
    const last = entries.pop();
    if (!last || entries.length === 0) return;
    let gap = 0;
    for (let child = 1; child < entries.length; child = 2 * gap + 1) {
      if (firesBefore(entries[child + 1], entries[child])) child++;
      if (firesBefore(last, entries[child])) break;
      entries[gap] = entries[child] as VirtualTimer;
      gap = child;
    }
    entries[gap] = last;
  }

  /** Call after unsetting the `request` of a timer that is in the heap. */
  noteCancelled(): void {
    if (++this.cancelled <= this.size) return;
    // A sorted list is a heap.
    this.entries = this.inOrder();
    this.cancelled = 0;
  }
}
