import { ChildProcess } from 'node:child_process';
import { Socket as UdpSocket } from 'node:dgram';
import { Socket } from 'node:net';
import { MessagePort, parentPort } from 'node:worker_threads';
import type { Work } from '../work/work.js';
import { Children } from './children.js';
import { Connection } from './connection.js';
import * as node from './node-internals.js';
import type { ProcessState } from './process-state.js';

/** What one look at the open handles found. `AppFacts` explains the flags. */
export interface Scan {
  readonly hasWorkerThread: boolean;
  readonly hasSubscription: boolean;
  readonly hasListener: boolean;
  readonly work: readonly Work[];
}

const isListener = (handle: object): boolean =>
  handle instanceof UdpSocket || handle.constructor.name.endsWith('Watcher');

/** What keeps the process alive. By Node's own rule, nobody waits for an unref'd handle. */
export class OpenHandles {
  /** By socket, and by the handle under it. */
  private readonly connections = new WeakMap<object, Connection>();
  private readonly children: Children;
  /** Node lists a worker thread only while its port has a listener. */
  private readonly workers = new Set<node.WorkerHandle>();
  /** Reused until the next event, so that idle connections cost nothing. */
  private lastScan: { readonly scan: Scan; readonly events: number } | undefined;

  constructor(private readonly state: ProcessState) {
    this.children = new Children(state);
  }

  add(type: string, handle: object): void {
    if (type === 'WORKER') this.workers.add(handle);
    if (/^(TCP|PIPE|TLS)WRAP$/.test(type)) {
      // A tick later it has its socket, and has read nothing yet.
      process.nextTick(() => this.follow(node.ownerOf(handle)));
    }
  }

  /** The connection that an event is about to be reported on, if any. */
  connectionBehind(resource: object): Connection | undefined {
    if (node.isTlsHandle(resource)) return this.follow(node.ownerOf(resource));
    // An HTTP server's request has its socket.
    const { socket } = resource as { socket?: object | null };
    return this.connections.get(resource) ?? (socket ? this.connections.get(socket) : undefined);
  }

  /** Whether it is a port for the app's messages, and not one by which Node runs a thread. */
  isAppsPort(resource: object): boolean {
    if (!(resource instanceof MessagePort)) return false;
    return ![...this.workers].some((worker) => worker.messagePort === resource);
  }

  /** Whether both ends of the socket are in this process. */
  isPaired(socket: unknown): boolean {
    return socket instanceof Socket && this.connections.get(socket)?.isPaired === true;
  }

  /** Whether one of `stalled` is a query, while another connection to its server holds locks. */
  mayWaitForLock(stalled: readonly Work[]): boolean {
    const connections = node.activeHandles().flatMap((handle) => this.follow(handle) ?? []);
    const blocked = connections.filter((each) => stalled.some((work) => each.isWaitingFor(work)));
    return blocked.some((waiter) => connections.some((holder) => holder.mayBlock(waiter)));
  }

  /** For what no hook reports, as when a thread pool refs a port to give it a job. */
  forgetLastScan(): void {
    this.lastScan = undefined;
  }

  scan(): Scan {
    const { events } = this.state.activity;
    this.children.catchUp();
    if (this.lastScan?.events === events) return this.lastScan.scan;

    const handles = node.activeHandles();
    for (const handle of handles) {
      if (handle instanceof ChildProcess) this.children.follow(handle);
    }
    const connections = handles.flatMap((handle) => this.follow(handle) ?? []);
    for (const connection of connections) connection.findPeer(connections);
    const replies = connections.flatMap((connection) => connection.review() ?? []);
    const scan: Scan = {
      work: [...replies, ...this.children.work()],
      hasWorkerThread: this.findWorkerThread(handles),
      hasSubscription: connections.some((each) => each.isSubscribed) || this.children.hasIpc,
      hasListener: connections.some((each) => each.isOpaque) || handles.some(isListener),
    };
    // No event tells that a socket has fallen quiet, or that the app reads it again.
    const isSteady = replies.length === 0 && !connections.some((each) => each.isPaused);
    this.lastScan = isSteady ? { scan, events } : undefined;
    return scan;
  }

  private findWorkerThread(handles: readonly object[]): boolean {
    for (const worker of this.workers) {
      if (!worker.onexit) this.workers.delete(worker);
    }
    if ([...this.workers].some((worker) => worker.hasRef?.())) return true;
    return handles.some((handle) => handle instanceof MessagePort && handle !== parentPort);
  }

  /** Gives the socket's connection, and starts to follow it if it is new. */
  private follow(socket: unknown): Connection | undefined {
    if (!(socket instanceof Socket)) return undefined;
    const transport = node.transportOf(socket);
    if (transport && this.state.own.has(transport)) return undefined;
    // A socket that is closing has let go of its handle.
    const known = this.connections.get(transport ?? socket);
    // Node lists only the plain socket under a TLS layer that was added later, as pg adds one.
    if (known && 'encrypted' in socket) known.followTls(socket);
    if (known || !transport || node.isStandardStream(socket)) return known;

    // A socket takes a new handle for each address that it tries, and to reconnect.
    this.connections.get(socket)?.stopFollowing();
    const connection = new Connection(socket, transport, this.state);
    this.connections.set(transport, connection);
    this.connections.set(socket, connection);
    return connection;
  }
}
