import { BoundedCache } from '../values/bounded-cache.js';
import { MILLIS_PER_DAY } from '../values/epoch-day.js';
import { Temporal } from '../values/temporal.js';
import { MAX_CACHED_ZONES } from '../values/zone.js';

/** Short enough to contain one clock change at most. */
const BLOCK_MILLIS = 6 * MILLIS_PER_DAY;
/** For all zones together: about 1,600 years, or a few megabytes. */
const MAX_BLOCKS = 100_000;

/** The offset during one block of time, or the clock change within it. */
type Block =
  number | { readonly before: number; readonly changeAt: number; readonly after: number };

const byZone = new BoundedCache<ZoneOffsets>(MAX_CACHED_ZONES);
const filledCaches = new Set<Map<number, Block>>();
let blockCount = 0;

/** One zone's offsets, in milliseconds. Asking Temporal costs microseconds, so they are cached. */
export class ZoneOffsets {
  private readonly blocks = new Map<number, Block>();

  private constructor(private readonly zone: string) {}

  static of(zone: string): ZoneOffsets {
    return byZone.get(zone, () => new ZoneOffsets(zone));
  }

  at(millis: number): number {
    const index = Math.floor(millis / BLOCK_MILLIS);
    const block = this.blocks.get(index) ?? this.load(index);
    if (typeof block === 'number') return block;
    return millis < block.changeAt ? block.before : block.after;
  }

  /** As Temporal resolves it: a skipped time moves on by the gap, and a repeated one is the first. */
  instantOf(localMillis: number): number {
    const before = this.at(localMillis - MILLIS_PER_DAY);
    if (this.at(localMillis - before) === before) return localMillis - before;
    const after = this.at(localMillis + MILLIS_PER_DAY);
    return localMillis - (this.at(localMillis - after) === after ? after : before);
  }

  private load(index: number): Block {
    const start = this.zoned(index * BLOCK_MILLIS);
    const previous = this.blocks.get(index - 1);
    const before = typeof previous === 'number' ? previous : start.offsetNanoseconds / 1e6;
    const after = this.zoned((index + 1) * BLOCK_MILLIS).offsetNanoseconds / 1e6;
    const change = before === after ? undefined : start.getTimeZoneTransition('next');
    const block = change ? { before, changeAt: change.epochMilliseconds, after } : after;
    if (++blockCount > MAX_BLOCKS) {
      for (const blocks of filledCaches) blocks.clear();
      filledCaches.clear();
      blockCount = 1;
    }
    filledCaches.add(this.blocks.set(index, block));
    return block;
  }

  private zoned(millis: number): Temporal.ZonedDateTime {
    return new Temporal.ZonedDateTime(BigInt(millis) * 1_000_000n, this.zone);
  }
}
