/** A map of things that may end with no notice. It drops those whenever it is read or has doubled. */
export class LiveMap<Key, Value> {
  private readonly entries = new Map<Key, Value>();
  private sizeToPruneAt = 0;

  constructor(private readonly isAlive: (key: Key, value: Value) => boolean) {}

  get isEmpty(): boolean {
    return this.entries.size === 0;
  }

  get(key: Key): Value | undefined {
    return this.entries.get(key);
  }

  /** The new entry is not looked at yet, since Node reports a resource before it is set up. */
  set(key: Key, value: Value): void {
    if (this.entries.size > this.sizeToPruneAt) this.sizeToPruneAt = 2 * this.live().size + 100;
    this.entries.set(key, value);
  }

  delete(key: Key): void {
    this.entries.delete(key);
  }

  clear(): void {
    this.entries.clear();
  }

  live(): ReadonlyMap<Key, Value> {
    for (const [key, value] of this.entries) {
      if (!this.isAlive(key, value)) this.entries.delete(key);
    }
    return this.entries;
  }
}
