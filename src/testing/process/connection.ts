import type { Socket } from 'node:net';
import { detectProtocol } from '../idle/known-protocols.js';
import type { Protocol } from '../idle/protocol.js';
import { NOTICED_LATE, UnknownProtocol } from '../idle/unknown-protocol.js';
import { Cause, type Sent } from '../work/cause.js';
import { LateWork } from '../work/late-work.js';
import { type Confidence, Work } from '../work/work.js';
import * as node from './node-internals.js';
import type { ProcessState } from './process-state.js';
import { realNow } from './real-time.js';
import { RealWait } from './real-wait.js';
import { tapSocket } from './socket-tap.js';

/** How the clock tells whether something is still to arrive. */
type Mode =
  /** Both ends are in this process, so their counts of bytes tell. */
  | { readonly kind: 'paired'; readonly peer: Connection }
  /** A server's end, which waits for nothing from another process. */
  | { readonly kind: 'serving' }
  /** A client whose protocol is read. */
  | { readonly kind: 'known'; readonly protocol: Protocol }
  /** Any other client. Node tells of HTTP, and `UnknownProtocol` guesses the rest. */
  | { readonly kind: 'unknown' }
  /** As `unknown`, for good: a reply that its protocol promised never came. */
  | { readonly kind: 'misread' };

const CONFIDENCE_IN = { work: 'certain', 'maybe work': 'possible', pause: undefined } as const;

const newWait = (): Work => new Work('reply', { name: 'a reply' });

/** One socket, and whether the app is waiting for something to arrive on it. */
export class Connection {
  private mode: Mode;
  private readonly unknown = new UnknownProtocol();
  /** The cause of the last write, and so of the reply. */
  private cause: Cause;
  /** Each write makes a new one. */
  private wait = newWait();
  private blockingRead: RealWait | undefined;
  /** Replies to come, up to the last that is not a poller's. */
  private foregroundReplies = 0;
  private hasClosed = false;
  /** The bytes of `socket` that have been looked at. */
  private bytesSeen = 0;
  /** The transport's count, until a write is seen: HTTP/2 and hidden TLS bypass the stream. */
  private bytesSent: number | undefined;
  private stopTap: () => void;

  constructor(
    private socket: node.NodeSocket,
    private readonly transport: node.SocketHandle,
    private readonly state: ProcessState,
  ) {
    this.mode = { kind: socket.server ? 'serving' : 'unknown' };
    this.cause = state.causes.current;
    this.stopTap = this.tap();
    // The server may speak first.
    if (socket.connecting) this.unknown.maybeSentRequest(this.nextOrder());
  }

  /** Whether it connects to another process, in an unknown protocol. */
  get isOpaque(): boolean {
    const { kind } = this.mode;
    return (kind === 'unknown' || kind === 'misread') && !this.socket.destroyed;
  }

  get isPaired(): boolean {
    return this.mode.kind === 'paired';
  }

  get isSubscribed(): boolean {
    return this.protocol?.isSubscribed === true;
  }

  /** The app is not reading the socket, and so is not waiting for it. */
  get isPaused(): boolean {
    const { readable, readableLength } = this.socket;
    return readable && (readableLength > 0 || this.transport.reading === false);
  }

  private get protocol(): Protocol | undefined {
    return this.mode.kind === 'known' ? this.mode.protocol : undefined;
  }

  private get peer(): Connection | undefined {
    return this.mode.kind === 'paired' ? this.mode.peer : undefined;
  }

  private get isReading(): boolean {
    return this.socket.readable && !this.isPaused;
  }

  /** A mail server speaks first, and only after a pause that it does not show as work. */
  private get mayAwaitGreeting(): boolean {
    const { server, bytesRead, bytesWritten } = this.socket;
    return !server && bytesRead === 0 && bytesWritten === 0 && this.isReading;
  }

  isWaitingFor(work: Work): boolean {
    return this.wait === work;
  }

  mayBlock(other: Connection): boolean {
    const isSameServer = this.socket.remotePort === other.socket.remotePort;
    return isSameServer && this.protocol?.mayHoldLocks === true;
  }

  stopFollowing(): void {
    this.stopTap();
  }

  /** Follows the plain text from now on. `socket` is a TLS layer over this connection. */
  followTls(socket: Socket): void {
    if (this.socket === socket) return;
    this.catchUp();
    // The handshake's writes get no plain-text reply.
    if (!socket.bytesWritten) this.unknown.expectNothing();
    this.socket = socket;
    this.stopTap = this.tap();
  }

  /** Pairs a server's end with its client. */
  findPeer(all: readonly Connection[]): void {
    if (this.mode.kind !== 'serving') return;
    const { localPort, remotePort } = this.socket;
    if (!localPort) return;
    const client = all.find(
      ({ socket }) =>
        !socket.connecting && socket.localPort === remotePort && socket.remotePort === localPort,
    );
    if (!client) return;
    this.mode = { kind: 'paired', peer: client };
    client.mode = { kind: 'paired', peer: this };
  }

  /** Called just before each of the socket's events. Gives the event's cause. */
  wake(): Cause {
    const late = this.lateReply();
    const bytes = node.ownBufferOf(this.socket, this.socket.bytesRead - this.bytesSeen);
    if (bytes) this.noteRead(bytes);
    return late ? Cause.late(late, this.cause) : (this.peer ?? this).cause;
  }

  /** Brings its state up to date, and gives the wait for a reply, if there is one. */
  review(): Work | undefined {
    if (this.wait.isAbandoned) this.stopExpecting();
    this.catchUp();
    if (this.wait.isAbandoned) return undefined;
    this.reviewClosing();
    this.reviewReply();
    const confidence = this.expectation();
    if (!confidence) return undefined;
    const { peer } = this;
    const writer = peer && this.isBehind(peer) ? peer : this;
    this.wait.describe({ name: this.nameOfReply(), cause: writer.cause, confidence });
    return this.wait;
  }

  /** How sure it is that something will arrive. `undefined` if nothing is expected. */
  private expectation(): Confidence | undefined {
    const { socket, mode } = this;
    const certainIf = (isExpected: boolean): Confidence | undefined =>
      isExpected ? 'certain' : undefined;
    if (socket.destroyed) return certainIf(!this.hasClosed);
    if (socket.connecting || socket.secureConnecting) return 'certain';
    switch (mode.kind) {
      case 'paired':
        if (this.isBehind(mode.peer) || mode.peer.isBehind(this)) return 'certain';
        return this.mayAwaitGreeting ? 'possible' : undefined;
      case 'serving':
        return undefined;
      case 'known':
        if (!this.isReading) return undefined;
        if (this.blockingRead) return CONFIDENCE_IN[this.blockingRead.verdict];
        return certainIf(mode.protocol.awaitsReply);
      case 'unknown':
      case 'misread':
        if (!this.isReading) return undefined;
        return node.carriesHttp(socket) ? 'certain' : this.unknown.expectation(this.cause);
    }
  }

  /** Whether the other end has sent what this one has yet to read. */
  private isBehind({ socket, transport }: Connection): boolean {
    if (!this.isReading) return false;
    const hasEnded = socket.destroyed || socket.writableEnded;
    return hasEnded || transport.bytesWritten > this.transport.bytesRead;
  }

  private nameOfReply(): string {
    const { remoteAddress, remotePort, connecting } = this.socket;
    const place = connecting || !remotePort ? '' : ` to ${String(remoteAddress)}:${remotePort}`;
    return `a reply on the ${(this.protocol ?? this.unknown).name} connection${place}`;
  }

  /** Set if code that the clock woke is still waiting here, and time has moved on without it. */
  private lateReply(): LateWork | undefined {
    const since = this.isOpaque ? this.unknown.leftWaitingSince(this.cause) : undefined;
    if (since === undefined || !this.cause.step || this.cause.isBackground) return undefined;
    const move = this.state.calls.moveSince(since);
    if (!move) return undefined;
    return new LateWork({ kind: 'reply', name: this.nameOfReply(), startOrder: since }, move);
  }

  private stopExpecting(): void {
    this.unknown.stopWaiting();
    if (this.transport.bytesWritten > 0) this.unknown.noteUnanswered();
  }

  /** A destroyed socket's close event comes within one turn of the event loop, if at all. */
  private reviewClosing(): void {
    if (!this.socket.destroyed || this.hasClosed) return;
    this.state.own.setImmediate(() => {
      this.hasClosed = true;
    });
  }

  private reviewReply(): void {
    if (!this.isReading) return;
    const blocksFor = this.protocol?.blocksFor;
    if (blocksFor !== undefined) {
      this.blockingRead ??= new RealWait('blocking read', blocksFor, this.cause);
      this.blockingRead.review(this.state.calls);
      // One that is answered at once was a plain request.
      if (this.blockingRead.verdict !== 'maybe work') this.cause = this.blockingRead.cause;
    } else if (this.isOpaque) {
      if (node.carriesHttp(this.socket)) this.unknown.noteHttp();
      this.unknown.endReplyIfOver(this.cause, realNow());
    }
  }

  private tap(): () => void {
    const { socket, transport } = this;
    this.bytesSeen = socket.bytesRead;
    this.bytesSent = transport.bytesWritten;
    const hasAskedAlready = socket.bytesWritten > 0 && socket.bytesRead === 0;
    if (hasAskedAlready) this.unknown.sentRequest(this.nextOrder());
    return tapSocket(socket, this.noteWrite.bind(this), this.noteRead.bind(this));
  }

  /** Accounts for bytes that bypassed the tap. */
  private catchUp(): void {
    const { socket, transport } = this;
    if (socket.destroyed) return;
    if (socket.bytesRead > this.bytesSeen) this.noteUnseenRead();
    if (this.bytesSent === undefined || this.bytesSent === transport.bytesWritten) return;
    this.bytesSent = transport.bytesWritten;
    if (!socket.secureConnecting && this.isOpaque) this.noteUnseenWrite();
  }

  /** Without the bytes, a protocol can no longer be followed. */
  private noteUnseenRead(): void {
    if (this.mode.kind === 'known') this.mode = { kind: 'unknown' };
    this.foregroundReplies = 0;
    this.noteRead(Buffer.alloc(0));
  }

  private noteUnseenWrite(): void {
    this.cause = this.state.causes.likeliest;
    this.wait = newWait();
    this.tellTask(this.cause, { kind: 'bytes', connection: this });
    const isHiddenTls = !('encrypted' in this.socket) && node.carriesTls(this.transport);
    if (isHiddenTls) this.unknown.sentRequest(NOTICED_LATE);
    else this.unknown.maybeSentRequest(NOTICED_LATE);
  }

  private noteRead(bytes: Buffer): void {
    const { protocol } = this;
    this.bytesSeen = this.socket.bytesRead;
    this.blockingRead = undefined;
    if (protocol) {
      const owedBefore = protocol.repliesOwed;
      protocol.received(bytes);
      this.foregroundReplies -= owedBefore - protocol.repliesOwed;
    } else if (node.carriesHttp(this.socket)) {
      this.unknown.noteHttp();
    } else {
      this.unknown.received(bytes.length, this.nextOrder(), realNow());
    }
  }

  private noteWrite(bytes: Buffer, isContinued: boolean): void {
    const writer = this.state.causes.current;
    if (!this.socket.server) writer.late?.note('asked a server');
    this.cause = this.causeOfReply(writer);
    this.updateMode(bytes);
    this.wait = newWait();
    this.bytesSent = undefined;
    this.state.activity.noteEvent();
    if (this.protocol) this.noteKnownRequest(this.protocol, bytes, writer);
    else if (this.isOpaque && !isContinued) this.noteUnknownRequest(writer);
  }

  /** One read may bring a poller's reply and the app's, and then it gets the cause of neither. */
  private causeOfReply(writer: Cause): Cause {
    const isShared = writer.isBackground
      ? this.foregroundReplies > 0
      : this.cause.isBackground && this.protocol?.awaitsReply;
    return isShared ? new Cause() : writer;
  }

  private updateMode(written: Buffer): void {
    if (this.wait.isAbandoned && this.protocol?.awaitsReply) {
      this.mode = { kind: 'misread' };
      this.blockingRead = undefined;
      this.foregroundReplies = 0;
    } else if (this.mode.kind === 'unknown' && !node.carriesHttp(this.socket)) {
      const protocol = detectProtocol(written);
      if (protocol) this.mode = { kind: 'known', protocol };
    }
  }

  private noteKnownRequest(protocol: Protocol, bytes: Buffer, writer: Cause): void {
    for (const listener of this.state.requestListeners) listener(protocol.name);
    // In case the protocol is lost before the reply.
    this.unknown.sentRequest(this.nextOrder());
    const published = protocol.sent(bytes);
    if (published) this.tellTask(writer, { kind: published });
    if (!writer.isBackground) this.foregroundReplies = protocol.repliesOwed;
  }

  private noteUnknownRequest(writer: Cause): void {
    if (node.carriesHttp(this.socket)) {
      this.unknown.noteHttp();
    } else {
      this.unknown.sentRequest(this.nextOrder());
      this.tellTask(writer, { kind: 'bytes', connection: this });
    }
  }

  private tellTask(writer: Cause, sent: Sent): void {
    writer.task?.noteSent(sent, this.nextOrder());
  }

  private nextOrder(): number {
    return this.state.activity.nextOrder();
  }
}
