// What Node shows of its event loop, beyond its typed API.
import type { ChildProcess } from 'node:child_process';
import type { Http2Session, Http2Stream } from 'node:http2';
import type { Socket } from 'node:net';

type List = () => object[];
const node = process as { _getActiveHandles?: List; _getActiveRequests?: List };

/** Bun has the two functions, and lists nothing in them. */
export const canSeeEventLoop: boolean =
  Boolean(node._getActiveHandles && node._getActiveRequests) && !('bun' in process.versions);

/** The sockets, servers, children and ports that keep the process alive. */
export const activeHandles = (): object[] => node._getActiveHandles?.() ?? [];

/** File, look-up, connect and write requests in flight, whenever they were made. */
export const activeRequests = (): object[] => node._getActiveRequests?.() ?? [];

export type NodeSocket = Socket & { server?: unknown; secureConnecting?: boolean };

/** The libuv side of a socket. A TLS layer's has the plain one as `_parent`. */
export interface SocketHandle {
  readonly bytesRead: number;
  readonly bytesWritten: number;
  readonly reading?: boolean;
  readonly _parent?: SocketHandle;
}

export interface NodeTimer {
  /** Unset on an immediate. */
  readonly _idleTimeout?: number;
  readonly _repeat?: number | null;
  readonly _destroyed: boolean;
  hasRef(): boolean;
}

export interface WorkerHandle {
  /** Unset when the thread ends. */
  readonly onexit?: unknown;
  /** Carries Node's own messages, such as that the thread is online. */
  readonly messagePort?: unknown;
  hasRef?(): boolean | undefined;
}

/** The libuv side of a request, or of a job for the thread pool. */
export type NodeJob = Partial<Record<'oncomplete' | 'ondone' | 'buffer' | 'fd', unknown>>;

/** A member that is kept under a private symbol. */
function symbolMember(owner: object, description: string): unknown {
  const key = Object.getOwnPropertySymbols(owner).find((own) => own.description === description);
  return key && Reflect.get(owner, key);
}

/** The stream that a native handle belongs to. */
export const ownerOf = (handle: object): unknown => symbolMember(handle, 'owner_symbol');

export function transportOf(socket: Socket): SocketHandle | undefined {
  const handle = (socket as { _handle?: SocketHandle | null })._handle;
  return handle?._parent ?? handle ?? undefined;
}

/** With the option `onread`, Node fills the app's own buffer and pushes nothing. */
export function ownBufferOf(socket: Socket, size: number): Buffer | undefined {
  const own = size > 0 && symbolMember(socket, 'kBuffer');
  if (!own || !ArrayBuffer.isView(own) || size > own.byteLength) return undefined;
  return Buffer.from(own.buffer, own.byteOffset, size);
}

export const ipcChannelOf = (child: ChildProcess): SocketHandle | undefined =>
  child.connected ? (symbolMember(child, 'kChannelHandle') as SocketHandle) : undefined;

/** Whether `http` or `fetch` is using the socket. Both unref it once the response is over. */
export const carriesHttp = (socket: Socket): boolean =>
  Boolean(Reflect.get(socket, '_httpMessage') ?? symbolMember(socket, 'parser'));

/** TLS that is laid over a plain socket turns its handle's `reading` into an accessor. */
export const carriesTls = (handle: SocketHandle): boolean =>
  'get' in (Object.getOwnPropertyDescriptor(handle, 'reading') ?? {});

export const isLive = (timer: NodeTimer): boolean => !timer._destroyed && timer.hasRef();

/** `process.nextTick` makes plain objects. */
export const isTick = (resource: object): boolean => 'callback' in resource && 'args' in resource;

export const isStandardStream = (socket: Socket): boolean =>
  '_isStdio' in socket || (socket as { fd?: number }).fd === 0;

export const isTlsHandle = (resource: object): boolean => '_parentWrap' in resource;

export const isTimeout = (resource: object): resource is NodeTimer => '_idleTimeout' in resource;

/** The option `timers` has put it on a clock, and has given it methods of its own. */
export const isParked = (timer: NodeTimer): boolean => Object.hasOwn(timer, 'hasRef');

export const http2StreamOf = (handle: object): Http2Stream | undefined =>
  ownerOf(handle) as Http2Stream | undefined;

/** `handle` is the native side of a session, or of one of its streams. */
export function http2SessionOf(handle: object): Http2Session | undefined {
  const owner = ownerOf(handle) as Http2Session | Http2Stream | null | undefined;
  if (!owner) return undefined;
  return 'session' in owner ? owner.session : owner;
}

const NGHTTP2_SESSION_CLIENT = 1;

export const isHttp2Client = (session: Http2Session): boolean =>
  session.type === NGHTTP2_SESSION_CLIENT;

/** `session.socket` gives only a proxy. */
export const socketOf = (session: Http2Session): unknown => symbolMember(session, 'socket');
