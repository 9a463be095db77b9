import type { Protocol, Published } from './protocol.js';

/** For each message of a client, the types of the server's messages that end its answer. */
const ANSWERS: Record<string, string> = {
  ...{ Q: 'Z', S: 'Z', P: '1', B: '2', C: '3', D: 'Tn', E: 'CIs' },
  // Terminate is answered by closing the socket. The rest get no answer of their own.
  ...{ X: '-', H: '', p: '', d: '', c: '', f: '' },
};
const HEADER = 5;

/** Cuts a stream into messages: a type letter, and a length that counts itself. */
class Messages {
  private partOfHeader = Buffer.alloc(0);
  private bodyLeft = 0;

  get isMidway(): boolean {
    return this.partOfHeader.length > 0 || this.bodyLeft > 0;
  }

  /** Gives the types of the messages that start in `chunk`. */
  read(chunk: Buffer): string[] {
    const bytes = Buffer.concat([this.partOfHeader, chunk]);
    const types: string[] = [];
    let at = this.bodyLeft;
    for (; at + HEADER <= bytes.length; at += 1 + bytes.readUInt32BE(at + 1)) {
      types.push(bytes.toString('latin1', at, at + 1));
    }
    [this.partOfHeader, this.bodyLeft] = [bytes.subarray(at), Math.max(0, at - bytes.length)];
    return types;
  }
}

const isStartUp = (bytes: Buffer): boolean =>
  bytes.length > 8 && bytes.readUInt32BE(0) === bytes.length && bytes.readUInt16BE(4) === 3;

/** The server answers a client's messages in order. */
export class PostgresProtocol implements Protocol {
  readonly name = 'PostgreSQL';
  isSubscribed = false;
  private readonly fromClient = new Messages();
  private readonly fromServer = new Messages();
  readonly owed: string[] = [];
  /** During `COPY FROM`, it is the server that waits for the client. */
  private isCopying = false;

  /** Whether a client's write is whole messages of this protocol. */
  static isSpokenIn(bytes: Buffer): boolean {
    const messages = new Messages();
    const types = bytes.toString('latin1', 0, 1) in ANSWERS ? messages.read(bytes) : [];
    const isWhole = types.length > 0 && !messages.isMidway;
    return (isWhole && types.every((type) => type in ANSWERS)) || isStartUp(bytes);
  }

  get awaitsReply(): boolean {
    return (this.owed.length > 0 && !this.isCopying) || this.fromServer.isMidway;
  }

  sent(bytes: Buffer): Published {
    for (const type of isStartUp(bytes) ? ['S'] : this.fromClient.read(bytes)) {
      if (type === 'c' || type === 'f') this.isCopying = false;
      if (ANSWERS[type]) this.owed.push(ANSWERS[type]);
    }
    const sql = bytes.toString('latin1', HEADER, 256);
    this.isSubscribed ||= /(^|[\0;])\s*listen\s/i.test(sql);
    return /notify\b/i.test(sql) ? 'message' : undefined;
  }

  received(bytes: Buffer): void {
    const { owed } = this;
    for (const type of this.fromServer.read(bytes)) {
      if (type === 'G' || type === 'W' || type === 'E') this.isCopying = type !== 'E';
      // After an error, the server skips all up to the next Sync.
      if (type === 'E' || type === 'Z') while (owed.length > 0 && owed[0] !== 'Z') owed.shift();
      if (owed[0]?.includes(type)) owed.shift();
    }
  }
}
