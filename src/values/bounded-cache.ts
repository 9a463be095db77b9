/** Remembers up to `capacity` results, and forgets the oldest first. */
export class BoundedCache<Value> {
  private readonly entries = new Map<string, Value>();

  constructor(private readonly capacity: number) {}

  peek(key: string): Value | undefined {
    return this.entries.get(key);
  }

  get(key: string, make: (key: string) => Value): Value {
    const known = this.entries.get(key);
    if (known !== undefined) return known;
    const value = make(key);
    if (this.entries.size >= this.capacity) {
      const [oldest = key] = this.entries.keys();
      this.entries.delete(oldest);
    }
    this.entries.set(key, value);
    return value;
  }
}
