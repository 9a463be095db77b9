import * as asyncHooks from 'node:async_hooks';
import { MAX_IMMEDIATES } from '../thresholds.js';
import { Cause } from '../work/cause.js';
import type { Work } from '../work/work.js';
import { LiveMap } from './live-map.js';
import { type NodeTimer, activeRequests } from './node-internals.js';
import * as kinds from './operation-kinds.js';
import type { Operation } from './operation-kinds.js';
import type { ProcessState } from './process-state.js';

const NODE_TYPES = (asyncHooks as { asyncWrapProviders?: object }).asyncWrapProviders ?? {};

/** The requests, immediates and thread-pool jobs in flight. Sockets are left to `Connection`. */
export class Operations {
  private readonly inFlight = new LiveMap<object, Operation>(
    (_resource, { isAlive }) => isAlive?.() ?? true,
  );
  private previousType = '';

  constructor(private readonly state: ProcessState) {}

  get isEmpty(): boolean {
    return this.inFlight.isEmpty;
  }

  add(type: string, resource: object, cause: Cause): void {
    const operation = this.operationOf(type, resource, cause);
    if (operation) this.inFlight.set(resource, operation);
  }

  /** Adds the requests that began before the watcher. Each one's class is named as its type. */
  addEarlier(): void {
    for (const request of activeRequests()) {
      const type = request.constructor.name.toUpperCase();
      const operation = this.operationOf(type, request, new Cause());
      if (!operation || operation.isAlive?.() === false) continue;
      const isAlive = (): boolean => activeRequests().includes(request);
      this.inFlight.set(request, { ...operation, isAlive });
    }
  }

  noteCallback(resource: object): void {
    if (!this.inFlight.get(resource)?.isStream) this.inFlight.delete(resource);
  }

  /** Those that time waits for. */
  work(): Work[] {
    const found: Work[] = [];
    for (const { work, isBusy } of this.inFlight.live().values()) {
      if (isBusy?.() ?? true) found.push(work);
    }
    return found;
  }

  hasOneWith(test: (cause: Cause) => boolean): boolean {
    return [...this.inFlight.live().values()].some(({ work }) => work.cause && test(work.cause));
  }

  clear(): void {
    this.inFlight.clear();
  }

  private operationOf(type: string, resource: object, cause: Cause): Operation | undefined {
    if (type === 'Immediate') {
      const isBusyLoop = cause.countImmediate() > MAX_IMMEDIATES && !cause.task?.isAwaited;
      return isBusyLoop ? undefined : kinds.immediate(resource as NodeTimer, cause);
    }
    const isOfBlob = type === 'FILEHANDLE' && this.previousType === 'BLOBREADER';
    if (type !== 'FSREQCALLBACK') this.previousType = type;
    if (isOfBlob) return kinds.blobRead(resource, cause);
    if (/^(FSREQ|FILEHANDLECLOSE)/.test(type)) return kinds.fileRequest(type, resource, cause);
    if (/^(GET\w+INFOREQ|QUERY)WRAP$/.test(type)) {
      return kinds.plainOperation({ name: 'a DNS look-up', cause });
    }
    if (type === 'FETCH') return kinds.plainOperation({ name: 'a fetch to be sent', cause });
    if (type === 'HTTP2SETTINGS') {
      return kinds.plainOperation({ name: 'an HTTP/2 handshake', cause, confidence: 'possible' });
    }
    if (type === 'ZLIB') return kinds.zlibStream(resource, cause);
    if (!(type in NODE_TYPES)) return this.addonJob(type, cause);
    const isCrypto = type.endsWith('REQUEST') && !type.startsWith('HTTP');
    return isCrypto ? kinds.cryptoJob(type, resource, cause) : undefined;
  }

  private addonJob(type: string, cause: Cause): Operation {
    const { calls, activity } = this.state;
    const name = `a native addon (${type.slice(0, 100)})`;
    // Addons name their jobs so. Under another name, a resource may be a listener.
    const isJob = calls.running > 0 || /work|job|task|generic/i.test(type);
    if (isJob) return kinds.plainOperation({ name, cause });
    const order = activity.nextOrder();
    return kinds.plainOperation({ name, cause, confidence: 'possible', order });
  }
}
