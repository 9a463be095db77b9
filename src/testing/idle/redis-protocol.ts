import type { Protocol, Published } from './protocol.js';

const LONGEST_WORD = 24;
const SUBSCRIBES = /^([PS]?(UN)?SUBSCRIBE|MONITOR)$/;
const PUBLISHES = /^(S?PUBLISH|[LR]PUSH|XADD)$/;
const RUNS_SCRIPT = /^(EVAL(SHA)?|FCALL)$/;
const TIMEOUT_LAST = /^(B[LR]POP|BRPOPLPUSH|BLMOVE|BZPOPM(IN|AX))$/;

/** Cuts a RESP 2 or 3 stream into top-level values. */
class Values {
  private unread = '';
  private bodyLeft = 0;
  /** The value so far: its type, the start of each string, and the items to come at any depth. */
  private value = { type: '', words: [] as string[], itemsLeft: 0 };

  get isMidway(): boolean {
    return this.value.itemsLeft > 0 || this.bodyLeft > 0 || this.unread !== '';
  }

  /** Gives the values whose last item starts in `bytes`. */
  *read(bytes: Buffer): Generator<{ type: string; words: string[] }> {
    const text = this.unread + bytes.toString('latin1');
    let at = this.bodyLeft;
    for (let end; (end = text.indexOf('\n', at) + 1) > 0;) {
      const [type, size] = [text.charAt(at), Number.parseInt(text.slice(at + 1, end))];
      const hasBody = '$=!'.includes(type) && size >= 0;
      const wordEnd = hasBody ? end + Math.min(size, LONGEST_WORD) : end;
      if (wordEnd > text.length) break;
      if (this.value.itemsLeft === 0) this.value = { type, words: [], itemsLeft: 1 };
      if (hasBody) this.value.words.push(text.slice(end, wordEnd));
      at = hasBody ? end + size + 2 : end;
      if ('*~>'.includes(type)) this.value.itemsLeft += Math.max(size, 0);
      // An attribute is a map that comes before the value itself.
      if ('%|'.includes(type)) this.value.itemsLeft += 2 * size + (type === '|' ? 1 : 0);
      if (--this.value.itemsLeft === 0) yield this.value;
    }
    [this.unread, this.bodyLeft] = [text.slice(at), Math.max(0, at - text.length)];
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
  readonly owed: (number | undefined)[] = [];
  private hasSubscription = false;
  private awaitsConfirmation = false;
  private readonly fromClient = new Values();
  private readonly fromServer = new Values();

  static isSpokenIn(bytes: Buffer): boolean {
    return /^\*\d+\r\n\$\d+\r\n/.test(bytes.toString('latin1', 0, LONGEST_WORD));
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
      // These are confirmed once for each channel, and in RESP 3 by a push.
      if (SUBSCRIBES.test(name)) this.hasSubscription = this.awaitsConfirmation = true;
      else this.owed.push(blockOf(name, words));
    }
    return published;
  }

  received(bytes: Buffer): void {
    for (const { type } of this.fromServer.read(bytes)) {
      this.awaitsConfirmation = false;
      if (type !== '>') this.owed.shift();
    }
  }
}
