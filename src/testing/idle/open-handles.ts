import { ChildProcess } from 'node:child_process';
import { Socket as UdpSocket } from 'node:dgram';
import { Socket } from 'node:net';
import { MessagePort, parentPort } from 'node:worker_threads';
import { latestStepCause, nextOrder } from './cause.js';
import { Connection } from './connection.js';
import { activeHandles, ipcChannelOf, ownerOf, transportOf } from './node-internals.js';
import { OWN_TIMER, counts } from './real-time.js';
import type { Work } from './work.js';

/** What keeps the process alive. By Node's own rule, nobody waits for an unref'd handle. */
export interface OpenHandles {
  readonly hasWorkerThread: boolean;
  /** A child's IPC, or a subscription to Redis or PostgreSQL. */
  readonly hasSubscription: boolean;
  /** Anything else that may report at any time: UDP, a file watcher, an unknown protocol. */
  readonly hasListener: boolean;
  readonly work: Work[];
}

/** By socket, and by the handle under it. */
const known = new WeakMap<object, Connection>();
/** A child stays until its output has been read. `sent` counts the bytes of its IPC. */
const children = new Map<ChildProcess, Work & { isGuess?: boolean; sent: number }>();
/** Node lists a worker thread only while its port has a listener. `onexit` ends with the thread. */
const workers = new Set<{ onexit?: unknown; hasRef?: () => boolean | undefined }>();
/** The last scan, reused until the next event, so idle connections cost nothing. */
let lastScan: { readonly open: OpenHandles; readonly at: number } | undefined;

export function noteHandle(type: string, handle: object): void {
  if (type === 'WORKER') workers.add(handle);
  // A tick later it has its socket, and has read nothing yet.
  if (/^(TCP|PIPE|TLS)WRAP$/.test(type)) process.nextTick(() => connectionOf(ownerOf(handle)));
}

/** The connection that an event is about to be reported on, if any. */
export function connectionBehind(resource: object): Connection | undefined {
  if ('_parentWrap' in resource) return connectionOf(ownerOf(resource));
  // An HTTP server's request has its socket.
  return known.get(resource) ?? known.get((resource as { socket?: object }).socket ?? {});
}

/** @param mustScan For what no hook reports, as when a thread pool refs a port to give it a job. */
export function openHandles(mustScan = false): OpenHandles {
  for (const [child, state] of children) {
    const { bytesWritten = state.sent, bytesRead } = ipcChannelOf(child) ?? {};
    if (bytesWritten > state.sent) latestStepCause().task?.noteSent('message');
    // A child that has sent a message may be a service, which never ends.
    [state.sent, state.isGuess] = [bytesWritten, Boolean(bytesRead)];
  }
  return lastScan?.at === counts.event && !mustScan ? lastScan.open : scan();
}

function scan(): OpenHandles {
  const handles = activeHandles();
  for (const handle of handles) if (handle instanceof ChildProcess) followChild(handle);
  for (const worker of workers) if (!worker.onexit) workers.delete(worker);
  const connections = handles.flatMap((handle) => connectionOf(handle) ?? []);
  for (const connection of connections) connection.findPeer(connections);
  const replies = connections.flatMap((connection) => connection.work() ?? []);
  const open: OpenHandles = {
    work: [...replies, ...children.values()],
    hasWorkerThread:
      [...workers].some((worker) => worker.hasRef?.()) ||
      handles.some((handle) => handle instanceof MessagePort && handle !== parentPort),
    hasSubscription:
      connections.some(({ isSubscribed }) => isSubscribed) ||
      [...children.keys()].some(ipcChannelOf),
    hasListener:
      connections.some(({ isOpaque }) => isOpaque) ||
      handles.some((each) => each instanceof UdpSocket || /Watcher$/.test(each.constructor.name)),
  };
  // No event tells that a socket has fallen quiet, or that the app reads it again.
  const isSteady = replies.length === 0 && !connections.some(({ isPaused }) => isPaused);
  lastScan = isSteady ? { open, at: counts.event } : undefined;
  return open;
}

function followChild(child: ChildProcess): void {
  // Node lists one for a moment after it has ended, or has failed to start.
  if (children.has(child) || !child.pid || (child.exitCode ?? child.signalCode) !== null) return;
  const name = `the child process ${JSON.stringify(child.spawnfile)}`;
  children.set(child, { name, order: nextOrder(), sent: 0 });
  child.once('close', () => children.delete(child));
}

function connectionOf(socket: unknown): Connection | undefined {
  if (!(socket instanceof Socket)) return undefined;
  const transport = transportOf(socket);
  if (transport && OWN_TIMER in transport) return undefined;
  let connection = known.get(transport ?? socket);
  // Node lists only the plain socket under a TLS layer that was added later, as pg adds one.
  if ('encrypted' in socket) connection?.follow(socket);
  const isStandardStream = '_isStdio' in socket || (socket as { fd?: number }).fd === 0;
  // A socket that is closing has let go of its handle.
  if (connection || !transport || isStandardStream) return connection;
  // A socket takes a new handle for each address that it tries, and to reconnect.
  known.get(socket)?.stopFollowing();
  connection = new Connection(socket, transport);
  known.set(transport, connection).set(socket, connection);
  return connection;
}
