// Work that ends by calling back: timers, requests, and the jobs of Node's thread pool.
import * as asyncHooks from 'node:async_hooks';
import type { Readable } from 'node:stream';
import { isPromise } from 'node:util/types';
import { MAX_IMMEDIATES } from '../thresholds.js';
import { type Cause, nextOrder } from './cause.js';
import { type NodeJob, type NodeTimer, activeRequests, isLive, ownerOf } from './node-internals.js';
import { type RealWait, calls } from './real-wait.js';
import type { Work } from './work.js';

export interface Operation extends Work {
  /** False once no callback will come. */
  readonly isAlive?: () => boolean;
  /** Whether time waits for it now. */
  readonly isWork?: () => boolean;
  /** It calls back repeatedly. */
  readonly isStream?: boolean;
}

const NODE_TYPES = (asyncHooks as { asyncWrapProviders?: object }).asyncWrapProviders ?? {};
let lastType = '';

/** The work that a new async resource stands for. A socket's write is left to its `Connection`. */
export function operationOf(type: string, job: NodeJob, cause: Cause): Operation | undefined {
  if (type === 'Immediate') {
    cause.immediates = (cause.immediates ?? 0) + 1;
    if (cause.immediates > MAX_IMMEDIATES && !cause.task?.isAwaited) return undefined;
    return { name: 'setImmediate', cause, isAlive: () => isLive(job as NodeTimer) };
  }
  const isOfBlob = type === 'FILEHANDLE' && lastType === 'BLOBREADER';
  if (type !== 'FSREQCALLBACK') lastType = type;
  // Only its open file shows that a Blob is being read, and the reader may have paused.
  if (isOfBlob) return { name: 'a Blob', cause, isGuess: true, isAlive: () => Number(job.fd) >= 0 };
  // A file request with no callback is a Blob's, and is kept for reuse.
  const isAlive = (): boolean => type !== 'FSREQCALLBACK' || !!(job.oncomplete ?? job.ondone);
  if (/^(FSREQ|FILEHANDLECLOSE)/.test(type)) return { name: 'a file operation', cause, isAlive };
  if (/^(GET\w+INFOREQ|QUERY)WRAP$/.test(type)) return { name: 'a DNS look-up', cause };
  if (type === 'FETCH') return { name: 'a fetch to be sent', cause };
  if (type === 'ZLIB') return zlibOperation(job, cause);
  if (type in NODE_TYPES) {
    const isCrypto = type.endsWith('REQUEST') && !type.startsWith('HTTP');
    return isCrypto ? { name: `crypto (${type})`, cause, isAlive: followCrypto(job) } : undefined;
  }
  // Addons name their jobs so. Under another name, a resource may be a listener.
  const isGuess = calls.running === 0 && !/work|job|task|generic/i.test(type);
  const name = `a native addon (${type.slice(0, 100)})`;
  return { name, cause, isGuess, order: isGuess ? nextOrder() : undefined };
}

/** For a request that began before the hook, and may be over. Its class is named as its type. */
export function earlierOperation(request: object): Operation | undefined {
  const operation = operationOf(request.constructor.name.toUpperCase(), request, {});
  if (!operation || operation.isAlive?.() === false) return undefined;
  return { ...operation, isAlive: () => activeRequests().includes(request) };
}

export function timerOperation(timer: NodeTimer, wait: RealWait): Operation {
  const { millis, cause } = wait;
  // A timeout that is older than the clock is not the test's: Vitest's reporter sets some.
  const order = timer._repeat ? undefined : nextOrder();
  // An unref'd interval is no work, but is kept as a poller.
  const isAlive = (): boolean => (timer._repeat ? !timer._destroyed : isLive(timer));
  const isWork = (): boolean => timer.hasRef() && wait.isWork();
  return { name: `a real timer of ${millis} ms`, millis, cause, order, isAlive, isWork };
}

/** Gives whether the job is asynchronous: it has a callback, or as in Web Crypto gives a promise. */
function followCrypto(job: NodeJob & { run?: (this: unknown) => unknown }): () => boolean {
  let result: unknown;
  const { run } = job;
  if (run) Object.defineProperty(job, 'run', { value: () => (result = run.call(job)) });
  return () => Boolean(job.ondone) || isPromise(result);
}

function zlibOperation(job: NodeJob, cause: Cause): Operation {
  const stream = (): Readable => ownerOf(job) as Readable;
  const isAlive = (): boolean => Boolean((stream() as { _handle?: unknown } | undefined)?._handle);
  const isWork = (): boolean =>
    Boolean(job.buffer) && stream().readableLength < stream().readableHighWaterMark;
  return { name: 'zlib', cause, isStream: true, isAlive, isWork };
}
