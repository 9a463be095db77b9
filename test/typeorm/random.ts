/** The consumer projects have no fast-check. The same seed gives the same choices everywhere. */
export class Random {
  constructor(private state: number) {}

  below(limit: number) {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }

  pick<Item>(items: readonly Item[]) {
    return items[this.below(items.length)]!;
  }

  /** From one to three of the items, none of them twice. */
  some<Item>(items: readonly Item[]) {
    return [...new Set(Array.from({ length: 1 + this.below(3) }, () => this.pick(items)))];
  }
}

/** Set TYPEORM_SEEDS for a longer search. */
export const SEEDS = Array.from(
  { length: Number(process.env.TYPEORM_SEEDS ?? 2) },
  (_, index) => 7919 * (index + 1),
);

export const STEPS = 150;
