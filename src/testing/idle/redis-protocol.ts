import type { Protocol } from './protocol.js';

const LONGEST_WORD = 24;
const SUBSCRIBES = /^([PS]?(UN)?SUBSCRIBE|MONITOR)$/;
const PUBLISHES = /^(S?PUBLISH|[LR]PUSH|XADD)$/;
const RUNS_SCRIPT = /^(EVAL(SHA)?|FCALL)$/;
const TIMEOUT_LAST = /^(B[LR]POP|BRPOPLPUSH|BLMOVE|BZPOPM(IN|AX))$/;

/** Cuts a RESP 2 or 3 stream into top-level values. */
class Values {
  private text = '';
  private bodyLeft = 0;
  /** Items still to come in this value, at any depth. */
  private itemsLeft = 0;
  private type = '';
  private readonly words: string[] = [];

  /** @param onValue Gets a value's type, and the start of each string in it. */
  constructor(private readonly onValue: (type: string, words: string[]) => void) {}

  get isMidway(): boolean {
    return this.itemsLeft > 0 || this.text !== '';
  }

  read(bytes: Buffer): void {
    for (let at = 0, end; at < bytes.length; at = end) {
      const isBody = this.bodyLeft > 0;
      const lineEnd = isBody ? at + this.bodyLeft : bytes.indexOf(10, at) + 1 || Infinity;
      end = Math.min(lineEnd, bytes.length);
      this.text += bytes.toString('latin1', at, Math.min(end, at + LONGEST_WORD));
      if (isBody) this.bodyLeft -= end - at;
      if (end < lineEnd) return;
      const text = this.text.trim();
      this.text = '';
      if (isBody) this.words.push(text);
      if (isBody) this.endItem(0);
      else this.readHeader(text.charAt(0), Number.parseInt(text.slice(1)));
    }
  }

  private readHeader(type: string, size: number): void {
    if (this.itemsLeft === 0) [this.type, this.itemsLeft] = [type, 1];
    if ('$=!'.includes(type) && size >= 0) this.bodyLeft = size + 2;
    else if ('*~>'.includes(type) && size > 0) this.endItem(size);
    // An attribute is a map that comes before the value itself.
    else if ('%|'.includes(type)) this.endItem(2 * size + (type === '|' ? 1 : 0));
    else this.endItem(0);
  }

  private endItem(children: number): void {
    this.itemsLeft += children - 1;
    if (this.itemsLeft === 0) this.onValue(this.type, this.words.splice(0));
  }
}

/** The milliseconds that a command may block for, or `undefined` if it does not block. */
function blockOf(name: string, args: string[]): number | undefined {
  const millis = (text: string | undefined, unit: number): number =>
    Number(text) * unit || Infinity;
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
  private hasPublished: boolean | 'maybe' = false;
  private readonly fromClient = new Values((_, words) => this.noteCommand(words));
  private readonly fromServer = new Values((type) => {
    this.awaitsConfirmation = false;
    if (type !== '>') this.owed.shift();
  });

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

  sent(bytes: Buffer): boolean | 'maybe' {
    this.hasPublished = false;
    this.fromClient.read(bytes);
    return this.hasPublished;
  }

  received(bytes: Buffer): void {
    this.fromServer.read(bytes);
  }

  private noteCommand([command = '', ...args]: string[]): void {
    const name = command.toUpperCase();
    if (PUBLISHES.test(name)) this.hasPublished = true;
    else if (RUNS_SCRIPT.test(name)) this.hasPublished ||= 'maybe';
    // These are confirmed once for each channel, and in RESP 3 by a push.
    if (SUBSCRIBES.test(name)) this.hasSubscription = this.awaitsConfirmation = true;
    else this.owed.push(blockOf(name, args));
  }
}
