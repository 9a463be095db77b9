import { SQL_BYTES_READ } from '../thresholds.js';
import type { Protocol, Published } from './protocol.js';

/** For each message of a client, the types of the server's messages that end its answer. */
const ANSWERS: Record<string, string> = {
  Q: 'Z', // Query: ReadyForQuery
  S: 'Z', // Sync: ReadyForQuery
  P: '1', // Parse: ParseComplete
  B: '2', // Bind: BindComplete
  C: '3', // Close: CloseComplete
  D: 'Tn', // Describe: RowDescription or NoData
  E: 'CIs', // Execute: CommandComplete, EmptyQueryResponse or PortalSuspended
  X: '-', // Terminate: the socket closes
  H: '', // Flush
  p: '', // PasswordMessage
  d: '', // CopyData
  c: '', // CopyDone
  f: '', // CopyFail
};
const READY = 'Z';
const ERROR = 'E';
const HEADER = 5;
const READY_IN_TRANSACTION = 'Z\0\0\0\x05T';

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
    while (at + HEADER <= bytes.length) {
      types.push(bytes.toString('latin1', at, at + 1));
      at += 1 + bytes.readUInt32BE(at + 1);
    }
    this.partOfHeader = bytes.subarray(at);
    this.bodyLeft = Math.max(0, at - bytes.length);
    return types;
  }
}

/** The first message has no type letter: only its length, and the protocol's version, 3. */
function isStartUp(bytes: Buffer): boolean {
  return bytes.length > 8 && bytes.readUInt32BE(0) === bytes.length && bytes.readUInt16BE(4) === 3;
}

/** The server answers a client's messages in order. */
export class PostgresProtocol implements Protocol {
  readonly name = 'PostgreSQL';
  isSubscribed = false;
  private readonly fromClient = new Messages();
  private readonly fromServer = new Messages();
  /** For each answer that is still to come, the types that end it. */
  private readonly owed: string[] = [];
  /** During `COPY FROM`, it is the server that waits for the client. */
  private isCopying = false;
  /** Just enough of the server's last bytes to hold a ReadyForQuery. */
  private lastBytes = '';

  static isSpokenIn(bytes: Buffer): boolean {
    if (isStartUp(bytes)) return true;
    if (!(bytes.toString('latin1', 0, 1) in ANSWERS)) return false;
    const messages = new Messages();
    const types = messages.read(bytes);
    return !messages.isMidway && types.every((type) => type in ANSWERS);
  }

  get repliesOwed(): number {
    return this.owed.length;
  }

  get awaitsReply(): boolean {
    return (this.owed.length > 0 && !this.isCopying) || this.fromServer.isMidway;
  }

  get mayHoldLocks(): boolean {
    return !this.awaitsReply && this.lastBytes === READY_IN_TRANSACTION;
  }

  sent(bytes: Buffer): Published {
    // Start-up is answered as a Sync is.
    const types = isStartUp(bytes) ? ['S'] : this.fromClient.read(bytes);
    for (const type of types) {
      const endsCopy = type === 'c' || type === 'f';
      if (endsCopy) this.isCopying = false;
      if (ANSWERS[type]) this.owed.push(ANSWERS[type]);
    }
    const sql = bytes.toString('latin1', HEADER, SQL_BYTES_READ);
    if (/(^|[\0;]|\*\/)\s*listen[\s"]/i.test(sql)) this.isSubscribed = true;
    return /\b(pg_)?notify\b/i.test(sql) ? 'message' : undefined;
  }

  received(bytes: Buffer): void {
    const { length } = READY_IN_TRANSACTION;
    this.lastBytes = (this.lastBytes + bytes.subarray(-length).toString('latin1')).slice(-length);
    for (const type of this.fromServer.read(bytes)) {
      const startsCopy = type === 'G' || type === 'W';
      if (startsCopy) this.startCopy();
      if (type === ERROR) this.isCopying = false;
      if (type === ERROR || type === READY) this.skipToSync();
      if (this.owed[0]?.includes(type)) this.owed.shift();
    }
  }

  private startCopy(): void {
    this.isCopying = true;
    // The server ignores the Sync that followed an Execute, and the client sends another later.
    const isExecuting = this.owed[0] === ANSWERS.E;
    if (isExecuting && this.owed[1] === READY) this.owed.splice(1, 1);
  }

  /** After an error, the server answers nothing up to the next Sync. */
  private skipToSync(): void {
    while (this.owed.length > 0 && this.owed[0] !== READY) this.owed.shift();
  }
}
