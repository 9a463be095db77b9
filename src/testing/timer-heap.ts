export interface Queued {
  readonly due: bigint;
  /** Order of creation, which breaks ties. */
  readonly id: number;
  /** Unset once the entry is cancelled. */
  readonly fire: unknown;
}

function firesBefore(a: Queued | undefined, b: Queued | undefined): boolean {
  return a !== undefined && b !== undefined && (a.due === b.due ? a.id < b.id : a.due < b.due);
}

/** A min-heap of timers. Cancelled ones stay only until they outnumber the rest. */
export class TimerHeap<Entry extends Queued> {
  private entries: Entry[] = [];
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
    const { entries } = this;
    let gap = entries.length;
    for (let parent; firesBefore(entry, entries[(parent = (gap - 1) >> 1)]); gap = parent) {
      entries[gap] = entries[parent] as Entry;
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
      entries[gap] = entries[child] as Entry;
      gap = child;
    }
    entries[gap] = last;
  }

  /** Call after unsetting the `fire` of an entry that is in the heap. */
  noteCancelled(): void {
    if (++this.cancelled <= this.size) return;
    // A sorted list is a heap.
    this.entries = this.inOrder();
    this.cancelled = 0;
  }
}
