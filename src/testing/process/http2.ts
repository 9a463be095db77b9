// Node's HTTP/2 writes past the socket's stream, and gRPC unrefs its session while it connects.
// So HTTP/2 is followed by its own resources, and not by its bytes.
import type { Cause } from '../work/cause.js';
import type { Work } from '../work/work.js';
import { Http2Request } from './http2-request.js';
import { LiveMap } from './live-map.js';
import { http2SessionOf, http2StreamOf, isHttp2Client, socketOf } from './node-internals.js';
import type { OpenHandles } from './open-handles.js';
import type { ProcessState } from './process-state.js';

/** The HTTP/2 requests of this process's clients. */
export class Http2Requests {
  private readonly open = new LiveMap<object, Http2Request>((handle) => {
    return http2StreamOf(handle)?.destroyed === false;
  });
  /** The native side of each session and stream. */
  private readonly resources = new WeakSet<object>();
  private readonly latestOfSession = new WeakMap<object, Http2Request>();
  private latest: Cause | undefined;

  constructor(
    private readonly handles: OpenHandles,
    private readonly state: ProcessState,
  ) {}

  get isEmpty(): boolean {
    return this.open.isEmpty;
  }

  add(type: string, handle: object, cause: Cause): void {
    if (type === 'HTTP2SESSION' || type === 'HTTP2STREAM') this.resources.add(handle);
    if (type !== 'HTTP2STREAM') return;
    const request = new Http2Request(cause, this.state.activity.nextOrder());
    // A tick later it has its stream.
    process.nextTick(() => this.addRequest(handle, request));
  }

  /** The cause of the request that an event most likely belongs to, if it is an HTTP/2 event. */
  causeOf(resource: object): Cause | undefined {
    const session = this.resources.has(resource) ? http2SessionOf(resource) : undefined;
    if (!session) return undefined;
    if (!isHttp2Client(session)) return this.latest;
    const request = this.open.get(resource) ?? this.latestOfSession.get(session);
    return request?.causeOfEvent(this.state.calls);
  }

  /** The replies that another process has yet to finish. */
  work(): Work[] {
    const found: Work[] = [];
    for (const [handle, request] of this.open.live()) {
      const stream = http2StreamOf(handle);
      // A server in this process shows its own work, and may be sleeping on the clock.
      if (!stream?.session || this.handles.isPaired(socketOf(stream.session))) continue;
      const work = request.workOn(stream);
      if (work) found.push(work);
    }
    return found;
  }

  clear(): void {
    this.open.clear();
    this.latest = undefined;
  }

  private addRequest(handle: object, request: Http2Request): void {
    const session = http2SessionOf(handle);
    if (!session || !isHttp2Client(session)) return;
    this.latest = request.cause;
    this.latestOfSession.set(session, request);
    this.open.set(handle, request);
  }
}
