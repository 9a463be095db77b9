import type { Protocol, Published } from './protocol.js';

const LONGEST_WORD = 24;
const SUBSCRIBES = /^([PS]?(UN)?SUBSCRIBE|MONITOR)$/;
const PUBLISHES = /^(S?PUBLISH|[LR]PUSH|XADD)$/;
const RUNS_SCRIPT = /^(EVAL(SHA)?|FCALL)$/;
const TIMEOUT_LAST = /^(B[LR]POP|BRPOPLPUSH|BLMOVE|BZPOPM(IN|AX))$/;

/** A command or a reply: its type, and the start of each string in it. */
interface Value {
  readonly type: string;
  readonly words: string[];
}

/** One line, and the string after it if it announces one. */
interface Item {
  readonly type: string;
  readonly size: number;
  /** The start of that string. */
  readonly word?: string;
  /** Where the next item starts, which may be beyond the text so far. */
  readonly end: number;
}

/** `undefined` if too little of it has come. */
function itemAt(text: string, at: number): Item | undefined {
  const lineEnd = text.indexOf('\n', at) + 1;
  if (lineEnd === 0) return undefined;
  const type = text.charAt(at);
  const size = Number.parseInt(text.slice(at + 1, lineEnd));
  const isString = '$=!'.includes(type) && size >= 0;
  if (!isString) return { type, size, end: lineEnd };
  const wordEnd = lineEnd + Math.min(size, LONGEST_WORD);
  if (wordEnd > text.length) return undefined;
  return { type, size, word: text.slice(lineEnd, wordEnd), end: lineEnd + size + 2 };
}

/** How many further items belong to this one. */
function countInside({ type, size }: Item): number {
  const isList = '*~>'.includes(type);
  if (isList) return Math.max(size, 0);
  if (type === '%') return 2 * size;
  // An attribute is a map that comes before the value itself.
  if (type === '|') return 2 * size + 1;
  return 0;
}

/** Cuts a RESP 2 or 3 stream into top-level values. */
class Values {
  private unread = '';
  private bodyLeft = 0;
  private value: Value = { type: '', words: [] };
  /** The items that `value` still lacks, at any depth. */
  private itemsLeft = 0;

  get isMidway(): boolean {
    return this.itemsLeft > 0 || this.bodyLeft > 0 || this.unread !== '';
  }

  /** Gives the values whose last item starts in `bytes`. */
  read(bytes: Buffer): Value[] {
    const text = this.unread + bytes.toString('latin1');
    const values: Value[] = [];
    let at = this.bodyLeft;
    let item = itemAt(text, at);
    while (item) {
      this.add(item);
      if (this.itemsLeft === 0) values.push(this.value);
      at = item.end;
      item = itemAt(text, at);
    }
    this.unread = text.slice(at);
    this.bodyLeft = Math.max(0, at - text.length);
    return values;
  }

  private add(item: Item): void {
    if (this.itemsLeft === 0) {
      this.value = { type: item.type, words: [] };
      this.itemsLeft = 1;
    }
    if (item.word !== undefined) this.value.words.push(item.word);
    this.itemsLeft += countInside(item) - 1;
  }
}

/** The milliseconds that a command may block for, or `undefined` if it does not block. */
function blockOf(name: string, args: string[]): number | undefined {
  const millis = (text: unknown, unit: number): number => Number(text) * unit || Infinity;
  if (TIMEOUT_LAST.test(name)) return millis(args.at(-1), 1000);
  if (name === 'BLMPOP' || name === 'BZMPOP') return millis(args[0], 1000);
  const block = name.startsWith('XREAD') ? args.findIndex((arg) => /^block$/i.test(arg)) : -1;
  return block < 0 ? undefined : millis(args[block + 1], 1);
}

/** Each command gets one reply, in order. */
export class RedisProtocol implements Protocol {
  readonly name = 'Redis';
  /** For each command in flight, how long it may block. */
  private readonly owed: (number | undefined)[] = [];
  private hasSubscription = false;
  private awaitsConfirmation = false;
  private readonly fromClient = new Values();
  private readonly fromServer = new Values();

  static isSpokenIn(bytes: Buffer): boolean {
    return /^\*\d+\r\n\$\d+\r\n/.test(bytes.toString('latin1', 0, LONGEST_WORD));
  }

  get repliesOwed(): number {
    return this.owed.length;
  }

  get blocksFor(): number | undefined {
    return this.fromServer.isMidway ? undefined : this.owed[0];
  }

  get isSubscribed(): boolean {
    return this.hasSubscription || this.blocksFor !== undefined;
  }

  get awaitsReply(): boolean {
    return this.owed.length > 0 || this.awaitsConfirmation || this.fromServer.isMidway;
  }

  sent(bytes: Buffer): Published {
    let published: Published;
    for (const { words } of this.fromClient.read(bytes)) {
      const name = words.shift()?.toUpperCase() ?? '';
      if (PUBLISHES.test(name)) published = 'message';
      else if (RUNS_SCRIPT.test(name)) published ??= 'script';
      if (SUBSCRIBES.test(name)) {
        // These are confirmed once for each channel, and in RESP 3 by a push.
        this.hasSubscription = true;
        this.awaitsConfirmation = true;
      } else {
        this.owed.push(blockOf(name, words));
      }
    }
    return published;
  }

  received(bytes: Buffer): void {
    for (const { type } of this.fromServer.read(bytes)) {
      this.awaitsConfirmation = false;
      const isPush = type === '>';
      if (!isPush) this.owed.shift();
    }
  }
}
