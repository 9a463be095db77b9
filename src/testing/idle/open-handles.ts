import { ChildProcess } from 'node:child_process';
import { Socket as UdpSocket } from 'node:dgram';
import { Socket } from 'node:net';
import { MessagePort, parentPort } from 'node:worker_threads';
import { latestStepCause } from './cause.js';
import { Connection } from './connection.js';
import { activeHandles, ipcChannelOf, ownerOf, transportOf } from './node-internals.js';
import type { Work } from './work.js';

/** What keeps the process alive. By Node's own rule, nobody waits for an unref'd handle. */
export interface OpenHandles {
  hasWorkerThread: boolean;
  /** A child's IPC, or a subscription to Redis or PostgreSQL. */
  hasSubscription: boolean;
  /** Anything else that may report at any time: UDP, a file watcher, an unknown protocol. */
  hasListener: boolean;
  readonly work: Work[];
}

interface WorkerHandle {
  /** Unset once the thread has ended. */
  readonly onexit?: unknown;
  hasRef(): boolean | undefined;
}

/** By socket, and by the handle under it. */
const known = new WeakMap<object, Connection>();
/** The bytes sent so far over each child's IPC. A child stays until its output has been read. */
const children = new Map<ChildProcess, number>();
/** Node lists a worker thread only while its port has a listener. */
const workers = new Set<WorkerHandle>();
const newTlsLayers: object[] = [];
let hasNewHandle = false;
/** The last scan, reused until the next event, so idle connections cost nothing. */
let unchanged: OpenHandles | undefined;
/** Counts async events in the process, other than promises. */
export let changes = 0;

export function noteChange(): void {
  changes++;
  unchanged = undefined;
}

export function noteHandle(type: string, handle: object): void {
  if (type === 'WORKER') workers.add(handle as WorkerHandle);
  if (type === 'TLSWRAP') newTlsLayers.push(handle);
  hasNewHandle ||= /^(TCP|PIPE|PROCESS|TLS)(CONNECT)?WRAP$/.test(type);
}

/** The connection that an event is about to be reported on, if any. */
export function connectionBehind(resource: object): Connection | undefined {
  if (hasNewHandle) scan();
  if ('_parentWrap' in resource) return followTls(resource);
  // An HTTP server's request has its socket.
  return known.get(resource) ?? known.get((resource as { socket?: object }).socket ?? {});
}

/** @param mustScan For what no hook reports, as when a thread pool refs a port to give it a job. */
export function openHandles(mustScan = false): OpenHandles {
  for (const [child, sent] of children) {
    const { bytesWritten = sent } = ipcChannelOf(child) ?? {};
    if (bytesWritten > sent) latestStepCause().step?.task?.noteSent();
    children.set(child, bytesWritten);
  }
  return unchanged && !mustScan ? unchanged : scan();
}

/** Lists the handles, and starts to follow new sockets. */
function scan(): OpenHandles {
  hasNewHandle = false;
  const connections: Connection[] = [];
  const work: Work[] = [];
  const open = { work, hasWorkerThread: false, hasSubscription: false, hasListener: false };
  for (const layer of newTlsLayers.splice(0)) followTls(layer);
  for (const worker of workers) {
    if (worker.onexit) open.hasWorkerThread ||= worker.hasRef() === true;
    else workers.delete(worker);
  }
  for (const handle of activeHandles()) {
    if (handle instanceof Socket) {
      const connection = connectionOf(handle);
      if (connection) connections.push(connection);
    } else if (handle instanceof ChildProcess) {
      // Node lists one for a moment after it has ended.
      if (children.has(handle) || (handle.exitCode ?? handle.signalCode) !== null) continue;
      children.set(handle, 0);
      handle.once('close', () => children.delete(handle));
    } else {
      open.hasWorkerThread ||= handle instanceof MessagePort && handle !== parentPort;
      open.hasListener ||=
        handle instanceof UdpSocket || handle.constructor.name.endsWith('Watcher');
    }
  }
  for (const connection of connections) connection.findPeer(connections);
  work.push(...connections.flatMap((connection) => connection.work() ?? []));
  for (const connection of connections) {
    open.hasSubscription ||= connection.isSubscribed;
    open.hasListener ||= connection.isOpaque;
  }
  // A wait for a reply may end with no event, as when its socket falls quiet.
  unchanged = work.length > 0 || connections.some(({ isPaused }) => isPaused) ? undefined : open;
  for (const key of children.keys()) {
    const channel = ipcChannelOf(key);
    open.hasSubscription ||= channel !== undefined;
    // A child that has sent a message may be a service, which never ends.
    const name = `the child process ${JSON.stringify(key.spawnfile)}`;
    work.push({ key, name, ignoreIfOld: true, isGuess: Boolean(channel?.bytesRead) });
  }
  return open;
}

/** Node lists only the plain socket under a TLS layer that was added later, as pg adds one. */
function followTls(layer: object): Connection | undefined {
  const socket = ownerOf(layer);
  return socket instanceof Socket ? connectionOf(socket)?.follow(socket) : undefined;
}

function connectionOf(socket: Socket): Connection | undefined {
  const transport = transportOf(socket);
  let connection = known.get(transport ?? socket);
  const isStandardStream = '_isStdio' in socket || (socket as { fd?: number }).fd === 0;
  // A socket that is closing has let go of its handle.
  if (connection || !transport || isStandardStream) return connection;
  // A socket takes a new handle for each address that it tries, and to reconnect.
  known.get(socket)?.stopFollowing();
  connection = new Connection(socket, transport, noteChange);
  known.set(transport, connection).set(socket, connection);
  return connection;
}
