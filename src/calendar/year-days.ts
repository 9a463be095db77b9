/** A word is as wide as a character, so that words can make a text. */
const DAYS_PER_WORD = 16;

/**
 * Which days of one year are open, counted from 0 for 1 January. One call may load thousands of
 * years, so each day is a bit: a few numbers are far quicker to copy and to look up than 365.
 */
export class YearDays {
  private constructor(
    readonly length: number,
    private readonly words: number[],
  ) {}

  static of(length: number, isOpen: (day: number) => boolean): YearDays {
    const words = Array.from({ length: Math.ceil(length / DAYS_PER_WORD) }, () => 0);
    const days = new YearDays(length, words);
    for (let day = 0; day < length; day++) {
      if (isOpen(day)) days.set(day, 'open');
    }
    return days;
  }

  /** The same text for years that have the same length and the same open days. */
  get pattern(): string {
    return String.fromCharCode(this.length, ...this.words);
  }

  copy(): YearDays {
    return new YearDays(this.length, this.words.slice());
  }

  isOpen(day: number): boolean {
    const word = this.words[Math.floor(day / DAYS_PER_WORD)] ?? 0;
    const bit = 1 << (day % DAYS_PER_WORD);
    return (word & bit) !== 0;
  }

  set(day: number, state: 'open' | 'closed'): void {
    const index = Math.floor(day / DAYS_PER_WORD);
    const word = this.words[index] ?? 0;
    const bit = 1 << (day % DAYS_PER_WORD);
    this.words[index] = state === 'open' ? word | bit : word & ~bit;
  }

  /** The days that are open both here and in `other`, which is the same year. */
  sharedWith(other: YearDays): YearDays {
    const words = this.words.map((word, index) => word & (other.words[index] ?? 0));
    return new YearDays(this.length, words);
  }
}
