// Finds where SQL reads the time, and what reads the clock in its place.
import { type Token, tokenize } from './tokens.js';

/** Puts `text` in place of the characters from `start` up to `end`. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export interface TimeReads {
  /** In the order of the text. */
  readonly edits: readonly Edit[];
  /** What may read the time, and cannot be rewritten with certainty. */
  readonly doubts: readonly string[];
}

/** `age` has one argument, and the others have none. */
export const TIME_FUNCTIONS = [
  'now',
  'transaction_timestamp',
  'statement_timestamp',
  'clock_timestamp',
  'timeofday',
  'age',
];

/** Each keyword with the type of its value. */
export const TIME_KEYWORDS = new Map([
  ['current_timestamp', 'timestamptz'],
  ['localtimestamp', 'timestamp'],
  ['current_time', 'timetz'],
  ['localtime', 'time'],
  ['current_date', 'date'],
]);

const TIME_TYPES = [...TIME_KEYWORDS.values()];
const MOMENT = /^ *(now|today|tomorrow|yesterday) *$/i;
const CALL_IN_TEXT = new RegExp(
  `\\b(?:(?:${TIME_FUNCTIONS.join('|')})\\s*\\(|(?:${[...TIME_KEYWORDS.keys()].join('|')})\\b)`,
  'i',
);

/** After these comes the name of a table, column or cursor, and not a value. */
const BEFORE_A_NAME = ['as', 'into', 'table', 'view', 'references', 'function', 'call', 'open'];

/** `ambiguous` lists the time functions whose bare name may mean a function of the user's. */
export function findTimeReads(sql: string, ambiguous: readonly string[] = []): TimeReads {
  return new Search(tokenize(sql), ambiguous);
}

/** Whether text that is not parsed as SQL seems to hold a time read. */
export function mentionsTime(text: string): boolean {
  return CALL_IN_TEXT.test(text);
}

class Search implements TimeReads {
  readonly edits: Edit[] = [];
  readonly doubts: string[] = [];

  constructor(
    private readonly tokens: readonly Token[],
    private readonly ambiguous: readonly string[],
  ) {
    for (const [index, token] of tokens.entries()) {
      if (token.kind === 'string') this.visitString(token, index);
      else if (TIME_FUNCTIONS.includes(token.value)) this.visitFunction(token, index);
      else if (token.kind === 'word') this.visitWord(token, index);
    }
    this.edits.sort((a, b) => a.start - b.start);
  }

  private visitWord(token: Token, index: number): void {
    const type = TIME_KEYWORDS.get(token.value);
    if (!type || this.is(index - 1, '.') || this.isNameAt(index)) return;
    const call = `nestjs_clock."${token.value}"`;
    const precision = this.tokens[index + 2];
    const close = this.tokens[index + 3];
    if (!this.is(index + 1, '(') || precision?.kind !== 'number' || !close) {
      this.replace(token, `${call}()`);
      return;
    }
    // The precision is part of the type, which a view's column must keep.
    this.replace(token, `CAST(${call}`);
    this.replace(close, `) AS ${type}(${precision.value}))`);
  }

  private visitFunction(token: Token, index: number): void {
    const count = token.value === 'age' ? 1 : 0;
    if (this.argumentCount(index + 1) !== count) return;
    if (this.is(index - 1, '.')) {
      const schema = this.tokens[index - 2];
      if (schema?.value === 'pg_catalog') this.replace(schema, 'nestjs_clock');
    } else if (count === 1 && (this.isNameAt(index) || this.namesQueryAt(index))) {
      return;
    } else if (this.ambiguous.includes(token.value)) {
      this.doubts.push(`${token.value}() may mean your own function of that name`);
    } else {
      this.replace(token, `nestjs_clock.${token.value}`);
    }
  }

  private visitString(token: Token, index: number): void {
    if (!MOMENT.test(token.value)) {
      const isRun = mentionsTime(token.value) && this.runsDynamicSql();
      if (isRun) this.doubts.push('it runs SQL from a string');
    } else if (this.is(index - 2, '_moment') && this.is(index - 4, 'nestjs_clock')) {
      return;
    } else if (this.isCastToTime(index + 1)) {
      this.replace(token, `nestjs_clock._moment('${token.value}')`);
    } else if (this.is(index - 1, ...TIME_TYPES, 'zone') || this.isUntypedNow(token, index)) {
      this.doubts.push(`the string '${token.value}' may be read as a time`);
    }
  }

  private isUntypedNow(token: Token, index: number): boolean {
    return token.value.toLowerCase() === 'now' && !this.is(index + 1, '::');
  }

  /** Matches `::date`, `AS date)`, `::text::date` and `::text)::date`. */
  private isCastToTime(index: number): boolean {
    if (this.is(index, '::') && this.is(index + 1, 'text')) {
      const next = this.is(index + 2, ')') && this.isBracketed(index - 1) ? index + 3 : index + 2;
      return this.isCastToTime(next);
    }
    const isCast = this.is(index, '::') || (this.is(index, 'as') && this.is(index - 3, 'cast'));
    return isCast && this.is(index + 1, ...TIME_TYPES);
  }

  /** Whether the bracket before the token only groups it, and does not call a function. */
  private isBracketed(index: number): boolean {
    const bracket = this.tokens[index - 1];
    const before = this.tokens[index - 2];
    const isCall = before?.kind !== 'sign' && before?.end === bracket?.start;
    return this.is(index - 1, '(') && !isCall;
  }

  private runsDynamicSql(): boolean {
    return this.tokens.some(
      (_, index) => this.is(index, 'execute') && !this.is(index + 1, 'function', 'procedure'),
    );
  }

  /** Whether the token before shows that this one is an alias or another name. */
  private isNameAt(index: number): boolean {
    const kind = this.tokens[index - 1]?.kind;
    if (kind === 'number' || kind === 'string' || kind === 'quoted name') return true;
    if (this.is(index - 1, ')')) return !this.endsPrefix(index - 1);
    return this.is(index - 1, ...BEFORE_A_NAME);
  }

  /** A value follows the bracket of `DISTINCT ON (…)` and of `OPERATOR(…)`. */
  private endsPrefix(close: number): boolean {
    let depth = 0;
    for (let index = close; index >= 0; index--) {
      if (this.is(index, ')')) depth++;
      if (this.is(index, '(')) depth--;
      if (depth === 0) return this.is(index - 1, 'on', 'operator');
    }
    return false;
  }

  /** Matches `age(column) AS (`, in a `WITH` list. */
  private namesQueryAt(index: number): boolean {
    return this.is(index + 4, 'as') && this.is(index + 5, '(', 'materialized', 'not');
  }

  /** `undefined` if no list of arguments opens there. */
  private argumentCount(open: number): number | undefined {
    if (!this.is(open, '(')) return undefined;
    if (this.is(open + 1, ')')) return 0;
    let count = 1;
    let depth = 0;
    for (let index = open; index < this.tokens.length; index++) {
      if (this.is(index, '(', '[')) depth++;
      if (this.is(index, ')', ']')) depth--;
      if (depth === 0) return count;
      if (depth === 1 && this.is(index, ',')) count++;
    }
    return undefined;
  }

  /** Whether the token at `index` is one of these words or signs. */
  private is(index: number, ...values: string[]): boolean {
    const token = this.tokens[index];
    return (token?.kind === 'word' || token?.kind === 'sign') && values.includes(token.value);
  }

  private replace({ start, end }: Token, text: string): void {
    this.edits.push({ start, end, text });
  }
}
