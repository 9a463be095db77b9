import { BoundedCache } from './bounded-cache.js';
import { MILLIS_PER_DAY, epochDayOf, layoutOf, yearOf } from './epoch-day.js';
import { MAX_CACHED_ZONES } from './zone.js';

/** Short enough to contain one clock change at most. */
const BLOCK_MILLIS = 6 * MILLIS_PER_DAY;
/** For all zones together: about 1,600 years, or a few megabytes. */
const MAX_BLOCKS = 100_000;
/** No zone changed its clocks before 1800. */
const EARLIEST_MILLI = -5_364_662_400_000;
/** The last changes that IANA lists one by one are Morocco's, in 2087. Later ones follow a rule. */
const FIRST_REGULAR_YEAR = 2101;
const REGULAR_FROM_MILLI = epochDayOf(FIRST_REGULAR_YEAR, 1, 1) * MILLIS_PER_DAY;
/** Any 28 years within a century have every layout. */
const END_OF_TWINS = FIRST_REGULAR_YEAR + 28;
const END_OF_TWINS_MILLI = epochDayOf(END_OF_TWINS, 1, 1) * MILLIS_PER_DAY;
const FIXED_ZONE = /^(UTC$|[+-])/;
const OFFSET_AT_END = /([+\u2212-])(\d\d)(?::?(\d\d))?(?::?(\d\d))?$/;

/** A clock change, which is somewhere between two moments. Each question brings them closer. */
interface Change {
  readonly before: number;
  readonly after: number;
  lastBefore: number;
  firstAfter: number;
}

/** The offset during one block of time, or the clock change within it. */
type Block = number | Change;

/** Fixed offsets are kept out, since there are enough of them to crowd out every name. */
const byName = new BoundedCache<ZoneOffsets>(MAX_CACHED_ZONES);
const filledCaches = new Set<Map<number, Block>>();
let blockCount = 0;

const twinYears = new Map<number, number>();
for (let year = FIRST_REGULAR_YEAR; year < END_OF_TWINS; year++) {
  twinYears.set(layoutOf(year), year);
}

/** A year's moments, and how long before them its twin's are. */
interface YearShift {
  readonly from: number;
  readonly until: number;
  readonly shift: number;
}

/** A long range asks about each year many times in a row. */
let lastYear: YearShift = { from: 0, until: 0, shift: 0 };

/** The same date and time in a year with the same clock changes, so that 14 years serve for all. */
function inTwinYear(millis: number): number {
  if (millis < lastYear.from || millis >= lastYear.until) lastYear = yearShiftAt(millis);
  return millis - lastYear.shift;
}

function yearShiftAt(millis: number): YearShift {
  const year = yearOf(Math.floor(millis / MILLIS_PER_DAY));
  const twin = twinYears.get(layoutOf(year)) ?? year;
  const from = epochDayOf(year, 1, 1) * MILLIS_PER_DAY;
  const until = epochDayOf(year + 1, 1, 1) * MILLIS_PER_DAY;
  return { from, until, shift: from - epochDayOf(twin, 1, 1) * MILLIS_PER_DAY };
}

/** The offset that ends the text, such as `+02`, `-0330` or `GMT-04:56:02`. With none, it is 0. */
export function offsetMillisOf(text: string): number {
  const match = OFFSET_AT_END.exec(text);
  if (!match) return 0;
  const seconds = Number(match[2]) * 3600 + Number(match[3] ?? 0) * 60 + Number(match[4] ?? 0);
  return match[1] === '+' ? seconds * 1000 : 0 - seconds * 1000;
}

/**
 * One zone's offsets, in milliseconds. A request can ask for thousands, so they are cached, and
 * come straight from Intl: Temporal's polyfill takes several times as long to find one there.
 */
export class ZoneOffsets {
  private readonly blocks = new Map<number, Block>();

  /** @param source A fixed offset, or the format that prints the zone's. */
  private constructor(private readonly source: number | Intl.DateTimeFormat) {}

  /** `zone` is a valid fixed offset, or a name that Intl knows. */
  static of(zone: string): ZoneOffsets {
    if (FIXED_ZONE.test(zone)) return new ZoneOffsets(offsetMillisOf(zone));
    return byName.get(zone.toLowerCase(), () => new ZoneOffsets(offsetFormatOf(zone)));
  }

  /** Fills the cache for all times. */
  loadAll(): void {
    for (let millis = EARLIEST_MILLI; millis < END_OF_TWINS_MILLI; millis += BLOCK_MILLIS) {
      this.at(millis);
    }
  }

  at(moment: number): number {
    const { source } = this;
    if (typeof source === 'number') return source;
    const millis =
      moment < REGULAR_FROM_MILLI ? Math.max(EARLIEST_MILLI, moment) : inTwinYear(moment);
    const index = Math.floor(millis / BLOCK_MILLIS);
    const block = this.blocks.get(index) ?? this.load(index, source);
    if (typeof block === 'number') return block;
    if (millis <= block.lastBefore) return block.before;
    if (millis >= block.firstAfter) return block.after;
    const offset = askOffset(source, millis);
    if (offset === block.before) block.lastBefore = millis;
    else block.firstAfter = millis;
    return offset;
  }

  /** The offsets with which a local time exists: none if it is skipped, and two if it is repeated. */
  validFor(localMillis: number): number[] {
    const before = this.at(localMillis - MILLIS_PER_DAY);
    const after = this.at(localMillis + MILLIS_PER_DAY);
    if (before === after) return [before];
    return [before, after].filter((offset) => this.at(localMillis - offset) === offset);
  }

  /** As Temporal resolves it: a skipped time moves on by the gap, and a repeated one is the first. */
  instantOf(localMillis: number): number {
    return this.firstInstantOf(localMillis) ?? localMillis - this.at(localMillis - MILLIS_PER_DAY);
  }

  /** As {@link instantOf}, but a skipped time gives the end of the gap. That is when a day starts. */
  firstInstantFrom(localMillis: number): number {
    return this.firstInstantOf(localMillis) ?? this.endOfGapAt(localMillis);
  }

  private firstInstantOf(localMillis: number): number | undefined {
    const before = this.at(localMillis - MILLIS_PER_DAY);
    if (this.at(localMillis - before) === before) return localMillis - before;
    const after = this.at(localMillis + MILLIS_PER_DAY);
    return this.at(localMillis - after) === after ? localMillis - after : undefined;
  }

  private endOfGapAt(localMillis: number): number {
    const before = this.at(localMillis - MILLIS_PER_DAY);
    let firstAfter = localMillis - before;
    // Nearly every skipped midnight is the first time that its gap skips.
    if (this.at(firstAfter - 1) === before) return firstAfter;
    let lastBefore = localMillis - this.at(firstAfter);
    while (firstAfter - lastBefore > 1) {
      const middle = lastBefore + Math.floor((firstAfter - lastBefore) / 2);
      if (this.at(middle) === before) lastBefore = middle;
      else firstAfter = middle;
    }
    return firstAfter;
  }

  private load(index: number, format: Intl.DateTimeFormat): Block {
    const start = index * BLOCK_MILLIS;
    const end = start + BLOCK_MILLIS;
    const previous = this.blocks.get(index - 1);
    const next = this.blocks.get(index + 1);
    const before =
      typeof previous === 'object' ? previous.after : (previous ?? askOffset(format, start));
    const after = typeof next === 'object' ? next.before : (next ?? askOffset(format, end));
    const block = before === after ? after : { before, after, lastBefore: start, firstAfter: end };
    if (++blockCount > MAX_BLOCKS) {
      for (const blocks of filledCaches) blocks.clear();
      filledCaches.clear();
      blockCount = 1;
    }
    filledCaches.add(this.blocks.set(index, block));
    return block;
  }
}

function offsetFormatOf(zone: string): Intl.DateTimeFormat {
  return new Intl.DateTimeFormat('en-US', {
    timeZone: zone,
    timeZoneName: 'longOffset',
    // With no field, Intl would print the whole date. This one is the quickest to print.
    weekday: 'narrow',
  });
}

function askOffset(format: Intl.DateTimeFormat, millis: number): number {
  // Fake timers take 0 to mean now. Clocks change on whole seconds, so 1 has the same offset.
  return offsetMillisOf(format.format(millis === 0 ? 1 : millis));
}
