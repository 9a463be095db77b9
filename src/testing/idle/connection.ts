import type { Socket } from 'node:net';
import { type Cause, currentCause, latestStepCause } from './cause.js';
import { type SocketHandle, carriesHttp, carriesTls, symbolMember } from './node-internals.js';
import { ownImmediate } from './node-timers.js';
import { PostgresProtocol } from './postgres-protocol.js';
import type { Protocol } from './protocol.js';
import { RealWait } from './real-wait.js';
import { RedisProtocol } from './redis-protocol.js';
import { tapSocket } from './socket-tap.js';
import { UnknownProtocol } from './unknown-protocol.js';
import type { Work } from './work.js';

/** Members that Node sets, and its types leave out. */
type NodeSocket = Socket & { readonly server?: unknown; readonly secureConnecting?: boolean };

/** One socket, and whether the app is waiting for something to arrive on it. */
export class Connection {
  stopFollowing: () => void;
  /** The cause of the last write. */
  private cause: Cause = currentCause();
  /** Identifies the wait for a reply. Each write makes a new one. */
  private key: object = {};
  /** The other end, if it is in this process. */
  private peer: Connection | undefined;
  private hasSoughtPeer = false;
  private protocol: Protocol | undefined;
  private readonly fallback = new UnknownProtocol();
  private blockingRead: RealWait | undefined;
  /** Replies to come, up to the last that is not a poller's. */
  private ownReplies = 0;
  private hasUsedHttp = false;
  private closing: 'begun' | 'over' | undefined;
  /** The bytes of `socket` that have been looked at. */
  private bytesSeen = 0;
  /** The transport's count, until a write is seen: HTTP/2 and hidden TLS bypass the stream. */
  private bytesSent: number | undefined;

  constructor(
    private socket: NodeSocket,
    private readonly transport: SocketHandle,
    private readonly onChange: () => void,
  ) {
    this.stopFollowing = this.tap();
    // The server may speak first.
    if (socket.connecting) this.fallback.sent(false);
  }

  /** Whether it connects to another process, in an unknown protocol. */
  get isOpaque(): boolean {
    return !this.peer && !this.socket.server && !this.protocol && !this.socket.destroyed;
  }

  get isSubscribed(): boolean {
    return !this.peer && this.protocol?.isSubscribed === true;
  }

  /** The app may resume it at any time, and no hook reports that. */
  get isPaused(): boolean {
    return this.socket.readable && !this.isListening;
  }

  /** False if the app is not reading the socket, and so is not waiting for it. */
  private get isListening(): boolean {
    const { socket } = this;
    return socket.readable && socket.readableLength === 0 && this.transport.reading !== false;
  }

  /** Follows the plain text from now on, if `socket` is a TLS layer over this connection. */
  follow(socket: Socket): this {
    if (this.socket === socket) return this;
    this.catchUp();
    // The handshake's writes get no plain-text reply.
    if (!socket.bytesWritten) this.fallback.end();
    this.socket = socket;
    this.stopFollowing = this.tap();
    return this;
  }

  findPeer(all: readonly Connection[]): void {
    const { socket } = this;
    if (this.peer || this.hasSoughtPeer || socket.connecting || !socket.localPort) return;
    this.hasSoughtPeer = true;
    this.peer = all.find(
      ({ socket: other }) =>
        !other.connecting &&
        other.localPort === socket.remotePort &&
        other.remotePort === socket.localPort,
    );
    if (this.peer) this.peer.peer = this;
  }

  /** Called just before each of the socket's events. Gives the event's cause. */
  wake(): Cause {
    const { cause } = this.peer ?? this;
    const unseen = this.socket.bytesRead - this.bytesSeen;
    // With the option onread, Node fills the app's own buffer and pushes nothing.
    const buffer = unseen > 0 && symbolMember(this.socket, 'kBuffer');
    if (buffer && ArrayBuffer.isView(buffer) && unseen <= buffer.byteLength) {
      this.noteRead(Buffer.from(buffer.buffer, buffer.byteOffset, unseen));
    }
    return cause;
  }

  work(): Work | undefined {
    this.catchUp();
    const isBusy = this.isBusy();
    if (!isBusy) return undefined;
    const { remoteAddress, remotePort, connecting } = this.socket;
    const place = connecting || !remotePort ? '' : ` to ${String(remoteAddress)}:${remotePort}`;
    const kind = this.protocol?.name ?? (this.hasUsedHttp ? 'HTTP' : 'socket');
    const giveUp = (): void => this.fallback.end(this.transport.bytesWritten > 0);
    const name = `a reply on the ${kind} connection${place}`;
    const { cause } = this.peer && this.isBehind(this.peer) ? this.peer : this;
    return { key: this.key, name, cause, isGuess: isBusy === 'maybe', giveUp };
  }

  private isBusy(): boolean | 'maybe' {
    const { socket, peer, protocol, fallback } = this;
    if (socket.destroyed) {
      // Its close event comes within one turn of the event loop, if at all.
      if (!this.closing) ownImmediate(() => (this.closing = 'over'));
      return (this.closing ??= 'begun') === 'begun';
    }
    if (socket.connecting || socket.secureConnecting) return true;
    if (peer) return this.isBehind(peer) || peer.isBehind(this);
    // A server's end waits for nothing from another process.
    if (socket.server || !this.isListening) return false;
    if (protocol) return protocol.awaitsReply && (this.blockingRead?.isWork() ?? true);
    return this.checkHttp() || fallback.awaitsReply(this.cause);
  }

  private isBehind(sender: Connection): boolean {
    if (!this.isListening) return false;
    const { destroyed, writableEnded } = sender.socket;
    return destroyed || writableEnded || sender.transport.bytesWritten > this.transport.bytesRead;
  }

  private checkHttp(): boolean {
    if (!carriesHttp(this.socket)) return false;
    this.fallback.end();
    return (this.hasUsedHttp = true);
  }

  /** Accounts for bytes that bypassed the tap. */
  private catchUp(): void {
    const { socket, transport, fallback } = this;
    if (socket.destroyed) return;
    if (socket.bytesRead > this.bytesSeen) {
      this.bytesSeen = socket.bytesRead;
      this.protocol = this.blockingRead = undefined;
      fallback.received();
    }
    if (this.bytesSent === undefined || this.bytesSent === transport.bytesWritten) return;
    this.bytesSent = transport.bytesWritten;
    if (socket.secureConnecting || !this.isOpaque) return;
    this.cause = latestStepCause();
    this.cause.step?.task?.noteSent(this);
    // The write was noticed only afterwards, so it counts as older than any pause of its cause.
    fallback.sent(!('encrypted' in socket) && carriesTls(transport), 0);
  }

  private tap(): () => void {
    const { socket, transport } = this;
    this.bytesSeen = socket.bytesRead;
    this.bytesSent = transport.bytesWritten;
    if (socket.bytesWritten > 0 && socket.bytesRead === 0) this.fallback.sent(true);
    return tapSocket(socket, this.noteWrite.bind(this), this.noteRead.bind(this));
  }

  private noteRead(bytes: Buffer): void {
    this.bytesSeen = this.socket.bytesRead;
    this.blockingRead = undefined;
    const owed = this.protocol?.owed.length ?? 0;
    if (this.protocol) this.protocol.received(bytes);
    else this.checkHttp();
    this.ownReplies -= owed - (this.protocol?.owed.length ?? 0);
    this.fallback.received();
    this.noteBlockingRead();
  }

  private noteWrite(bytes: Buffer): void {
    this.onChange();
    this.bytesSent = undefined;
    if (this.blockingRead) {
      this.protocol?.sent(bytes);
      return;
    }
    const cause = currentCause();
    const isShared = cause.isBackground
      ? this.ownReplies > 0
      : this.cause.isBackground && this.protocol?.awaitsReply;
    // One read may bring a poller's reply and the app's, so it gets the cause of neither.
    [this.cause, this.key] = [isShared ? {} : cause, {}];
    if (this.peer || this.socket.server || (!this.protocol && this.checkHttp())) return;
    if (!this.protocol && !this.hasUsedHttp) {
      const Matched = [PostgresProtocol, RedisProtocol].find((each) => each.isSpokenIn(bytes));
      this.protocol = Matched && new Matched();
    }
    this.fallback.sent(!this.hasUsedHttp);
    const publishes = this.protocol?.sent(bytes);
    if (!cause.isBackground) this.ownReplies = this.protocol?.owed.length ?? 0;
    if (!this.protocol) cause.step?.task?.noteSent(this);
    else if (publishes) cause.step?.task?.noteSent(undefined, publishes === true);
    this.noteBlockingRead();
  }

  private noteBlockingRead(): void {
    const millis = this.protocol?.blocksFor;
    if (millis === undefined) return;
    this.blockingRead = new RealWait(millis, false, this.cause);
    this.cause = this.blockingRead.cause;
  }
}
