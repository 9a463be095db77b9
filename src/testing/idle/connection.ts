import type { Socket } from 'node:net';
import { type Cause, currentCause, latestStepCause } from './cause.js';
import * as node from './node-internals.js';
import { PostgresProtocol } from './postgres-protocol.js';
import type { Protocol } from './protocol.js';
import { nextTurn, note } from './real-time.js';
import { RealWait } from './real-wait.js';
import { RedisProtocol } from './redis-protocol.js';
import { tapSocket } from './socket-tap.js';
import { UnknownProtocol } from './unknown-protocol.js';
import type { Work } from './work.js';

/** Each is given the protocol's name whenever a request in a known one is sent. */
export const requestListeners = new Set<(server: string) => void>();

/** One socket, and whether the app is waiting for something to arrive on it. */
export class Connection {
  stopFollowing: () => void;
  /** The cause of the last write. */
  private cause: Cause = currentCause();
  /** The wait for a reply. Each write makes a new one. */
  private wait: Work = { name: '' };
  /** The other end, if it is in this process. */
  private peer: Connection | undefined;
  private protocol: Protocol | undefined;
  /** A reply that the protocol promised never came, so its reader is not trusted again. */
  private isLost = false;
  private readonly fallback = new UnknownProtocol();
  private blockingRead: RealWait | undefined;
  /** Replies to come, up to the last that is not a poller's. */
  private ownReplies = 0;
  private isClosed = false;
  /** The bytes of `socket` that have been looked at. */
  private bytesSeen = 0;
  /** The transport's count, until a write is seen: HTTP/2 and hidden TLS bypass the stream. */
  private bytesSent: number | undefined;

  constructor(
    private socket: node.NodeSocket,
    private readonly transport: node.SocketHandle,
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

  /** The app is not reading the socket, and so is not waiting for it. */
  get isPaused(): boolean {
    const { readable, readableLength } = this.socket;
    return readable && (readableLength > 0 || this.transport.reading === false);
  }

  /** Follows the plain text from now on, if `socket` is a TLS layer over this connection. */
  follow(socket: Socket): void {
    if (this.socket === socket) return;
    this.catchUp();
    // The handshake's writes get no plain-text reply.
    if (!socket.bytesWritten) this.fallback.end();
    this.socket = socket;
    this.stopFollowing = this.tap();
  }

  /** Pairs a server's end with its client. */
  findPeer(all: readonly Connection[]): void {
    if (this.peer || !this.socket.server) return;
    const { localPort, remotePort } = this.socket;
    const isClient = ({ socket }: Connection): boolean =>
      !socket.connecting && socket.localPort === remotePort && socket.remotePort === localPort;
    this.peer = localPort ? all.find(isClient) : undefined;
    if (this.peer) this.peer.peer = this;
  }

  /** Called just before each of the socket's events. Gives the event's cause. */
  wake(): Cause {
    const bytes = node.ownBufferOf(this.socket, this.socket.bytesRead - this.bytesSeen);
    if (bytes) this.noteRead(bytes);
    return (this.peer ?? this).cause;
  }

  work(): Work | undefined {
    const { socket, peer, protocol } = this;
    if (this.wait.isGivenUp) this.fallback.end(this.transport.bytesWritten > 0);
    this.catchUp();
    const isBusy = !this.wait.isGivenUp && this.isBusy();
    if (!isBusy) return undefined;
    const { remoteAddress, remotePort, connecting } = socket;
    const place = connecting || !remotePort ? '' : ` to ${String(remoteAddress)}:${remotePort}`;
    const kind = protocol?.name ?? (this.fallback.isAfterHttp ? 'HTTP' : 'socket');
    const name = `a reply on the ${kind} connection${place}`;
    const { cause } = peer && this.isBehind(peer) ? peer : this;
    return Object.assign(this.wait, { name, cause, isGuess: isBusy === 'maybe' });
  }

  private isBusy(): boolean | 'maybe' {
    const { socket, peer, protocol } = this;
    // Its close event comes within one turn of the event loop, if at all.
    if (socket.destroyed && !this.isClosed) void nextTurn().then(() => (this.isClosed = true));
    if (socket.destroyed) return !this.isClosed;
    if (socket.connecting || socket.secureConnecting) return true;
    if (peer) return this.isBehind(peer) || peer.isBehind(this);
    // A server's end waits for nothing from another process.
    if (socket.server || !socket.readable || this.isPaused) return false;
    if (!protocol) return this.carriesHttp() || this.fallback.awaitsReply(this.cause);
    if (protocol.blocksFor === undefined) return protocol.awaitsReply;
    this.cause = (this.blockingRead ??= new RealWait(protocol.blocksFor, false, this.cause)).cause;
    return this.blockingRead.isWork();
  }

  private isBehind({ socket, transport }: Connection): boolean {
    if (!this.socket.readable || this.isPaused) return false;
    const hasEnded = socket.destroyed || socket.writableEnded;
    return hasEnded || transport.bytesWritten > this.transport.bytesRead;
  }

  private carriesHttp(): boolean {
    if (!node.carriesHttp(this.socket)) return false;
    this.fallback.end();
    return (this.fallback.isAfterHttp = true);
  }

  /** Accounts for bytes that bypassed the tap. */
  private catchUp(): void {
    const { socket, transport } = this;
    if (socket.destroyed) return;
    if (socket.bytesRead > this.bytesSeen) this.noteRead(undefined);
    if (this.bytesSent === undefined || this.bytesSent === transport.bytesWritten) return;
    this.bytesSent = transport.bytesWritten;
    if (socket.secureConnecting || !this.isOpaque) return;
    [this.cause, this.wait] = [latestStepCause(), { name: '' }];
    this.cause.task?.noteSent(this);
    // The write was noticed only afterwards, so it counts as older than any pause of its cause.
    this.fallback.sent(!('encrypted' in socket) && node.carriesTls(transport), 0);
  }

  private tap(): () => void {
    const { socket, transport } = this;
    [this.bytesSeen, this.bytesSent] = [socket.bytesRead, transport.bytesWritten];
    if (socket.bytesWritten > 0 && socket.bytesRead === 0) this.fallback.sent(true);
    return tapSocket(socket, this.noteWrite.bind(this), this.noteRead.bind(this));
  }

  /** Without the bytes, the protocol can no longer be followed. */
  private noteRead(bytes: Buffer | undefined): void {
    [this.bytesSeen, this.blockingRead] = [this.socket.bytesRead, undefined];
    const owed = this.protocol?.owed.length ?? 0;
    if (bytes) this.protocol?.received(bytes);
    else this.protocol = undefined;
    this.ownReplies -= owed - (this.protocol?.owed.length ?? 0);
    if (!this.protocol && !this.carriesHttp()) this.fallback.received();
  }

  private noteWrite(bytes: Buffer): void {
    this.isLost ||= Boolean(this.wait.isGivenUp && this.protocol?.awaitsReply);
    const cause = currentCause();
    const isShared = cause.isBackground
      ? this.ownReplies > 0
      : this.cause.isBackground && this.protocol?.awaitsReply;
    // One read may bring a poller's reply and the app's, so it gets the cause of neither.
    [this.cause, this.wait] = [isShared ? {} : cause, { name: '' }];
    this.bytesSent = undefined;
    note('event');
    if (this.peer || this.socket.server || (!this.protocol && this.carriesHttp())) return;
    const Spoken = [PostgresProtocol, RedisProtocol].find((each) => each.isSpokenIn(bytes));
    this.protocol = this.isLost ? undefined : (this.protocol ?? (Spoken && new Spoken()));
    if (this.protocol) for (const listener of requestListeners) listener(this.protocol.name);
    this.fallback.sent(true);
    const sent = this.protocol ? this.protocol.sent(bytes) : this;
    if (sent) cause.task?.noteSent(sent);
    if (!cause.isBackground) this.ownReplies = this.protocol?.owed.length ?? 0;
  }
}
