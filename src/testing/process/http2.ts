// Node's HTTP/2 writes past the socket's stream, and gRPC unrefs its session while it connects.
// So HTTP/2 is followed by its own resources, and not by its bytes.
import type { Cause } from '../work/cause.js';
import { Work } from '../work/work.js';
import { LiveMap } from './live-map.js';
import { http2SessionOf, http2StreamOf, isHttp2Client, socketOf } from './node-internals.js';
import type { OpenHandles } from './open-handles.js';

/** The HTTP/2 requests of this process's clients. */
export class Http2Requests {
  private readonly open = new LiveMap<object, Work>((handle) => {
    return http2StreamOf(handle)?.destroyed === false;
  });
  /** The native side of each session and stream. */
  private readonly resources = new WeakSet<object>();
  private readonly latestOfSession = new WeakMap<object, Cause>();
  private latest: Cause | undefined;

  constructor(private readonly handles: OpenHandles) {}

  add(type: string, handle: object, cause: Cause): void {
    if (type === 'HTTP2SESSION' || type === 'HTTP2STREAM') this.resources.add(handle);
    // A tick later it has its stream.
    if (type === 'HTTP2STREAM') process.nextTick(() => this.addRequest(handle, cause));
  }

  /** The cause of the request that an event most likely belongs to, if it is an HTTP/2 event. */
  causeOf(resource: object): Cause | undefined {
    const session = this.resources.has(resource) ? http2SessionOf(resource) : undefined;
    if (!session) return undefined;
    if (!isHttp2Client(session)) return this.latest;
    return this.open.get(resource)?.cause ?? this.latestOfSession.get(session);
  }

  /** The requests to another process that have had no data yet. */
  work(): Work[] {
    const found: Work[] = [];
    for (const [handle, work] of this.open.live()) {
      const stream = http2StreamOf(handle);
      if (!stream?.session || stream.readableDidRead || stream.readableLength > 0) continue;
      // A server in this process shows its own work, and may be sleeping on the clock.
      if (!this.handles.isPaired(socketOf(stream.session))) found.push(work);
    }
    return found;
  }

  clear(): void {
    this.open.clear();
    this.latest = undefined;
  }

  private addRequest(handle: object, cause: Cause): void {
    const session = http2SessionOf(handle);
    if (!session || !isHttp2Client(session)) return;
    this.latest = cause;
    this.latestOfSession.set(session, cause);
    // It may be a subscription, which has nothing to say yet.
    const confidence = 'likely';
    this.open.set(handle, new Work('reply', { name: 'an HTTP/2 reply', cause, confidence }));
  }
}
