import type { VirtualTimer as Entry } from './virtual-timers.js';

/** Four children to a node make the heap shallow, which matters once it outgrows the CPU's cache. */
const FAN = 4;

function firesBefore(a: Entry, b: Entry): boolean {
  return a.due === b.due ? a.order < b.order : a.due < b.due;
}

/** A min-heap of timers. Cancelled ones stay only until they outnumber the rest. */
export class TimerHeap {
  private entries: Entry[] = [];
  /** Due times as doubles, side by side: most comparisons never touch an entry or a bigint. */
  private keys: number[] = [];
  private cancelled = 0;

  get size(): number {
    return this.entries.length - this.cancelled;
  }

  get first(): Entry | undefined {
    for (; this.entries[0] && !this.entries[0].fire; this.cancelled--) this.removeFirst();
    return this.entries[0];
  }

  inOrder(): Entry[] {
    return this.entries.filter(({ fire }) => fire).sort((a, b) => (firesBefore(a, b) ? -1 : 1));
  }

  add(entry: Entry): void {
    const key = Number(entry.due);
    let gap = this.entries.length;
    while (gap > 0) {
      const parent = Math.floor((gap - 1) / FAN);
      if (this.isBefore(parent, entry, key)) break;
      this.put(this.at(parent), this.keyAt(parent), gap);
      gap = parent;
    }
    this.put(entry, key, gap);
  }

  removeFirst(): void {
    const entry = this.entries.pop();
    const key = this.keys.pop();
    const { length } = this.entries;
    if (!entry || key === undefined || length === 0) return;
    let gap = 0;
    for (let child = 1; child < length; child = gap * FAN + 1) {
      let least = child;
      for (let next = child + 1; next < child + FAN && next < length; next++) {
        const lead = this.keyAt(least) - this.keyAt(next);
        if (lead === 0 ? firesBefore(this.at(next), this.at(least)) : lead > 0) least = next;
      }
      if (!this.isBefore(least, entry, key)) break;
      this.put(this.at(least), this.keyAt(least), gap);
      gap = least;
    }
    this.put(entry, key, gap);
  }

  /** Call after unsetting the `fire` of an entry that is in the heap. */
  noteCancelled(): void {
    if (++this.cancelled <= this.size) return;
    // A sorted list is a heap.
    this.entries = this.inOrder();
    this.keys = this.entries.map(({ due }) => Number(due));
    this.cancelled = 0;
  }

  private isBefore(position: number, entry: Entry, key: number): boolean {
    const own = this.keyAt(position);
    return own === key ? firesBefore(this.at(position), entry) : own < key;
  }

  private put(entry: Entry, key: number, position: number): void {
    this.entries[position] = entry;
    this.keys[position] = key;
  }

  private at(position: number): Entry {
    return this.entries[position] as Entry;
  }

  private keyAt(position: number): number {
    return this.keys[position] ?? Infinity;
  }
}
