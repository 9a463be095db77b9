// Work that ends by calling back: immediates, and the jobs of Node's thread pool.
import * as asyncHooks from 'node:async_hooks';
import type { Readable } from 'node:stream';
import { isPromise } from 'node:util/types';
import { MAX_IMMEDIATES } from '../thresholds.js';
import type { Cause } from './cause.js';
import { type NodeTimer, isLive, ownerOf } from './node-internals.js';
import type { Work } from './work.js';

export interface Operation extends Work {
  /** False once no callback will come. */
  readonly isAlive: () => boolean;
  /** Whether time waits for it now. True by default. */
  readonly isWork?: () => boolean;
  /** It calls back repeatedly. */
  readonly isStream?: boolean;
}

interface Resource {
  readonly ondone?: unknown;
  readonly buffer?: unknown;
  readonly fd?: number;
  readonly run?: (this: unknown) => unknown;
}

const NODE_TYPES = (asyncHooks as { asyncWrapProviders?: object }).asyncWrapProviders ?? {};
/** How addons name their jobs. Under another name, a resource may be a listener. */
const ADDON_JOB = /work|job|task|generic/i;
const always = (): boolean => true;

let lastType = '';

/** The work that a new async resource of this type stands for, if any. */
export function operationOf(
  type: string,
  key: Resource,
  cause: Cause,
  isAdvancing: boolean,
): Operation | undefined {
  const operation = (name: string, isAlive = always): Operation => ({ key, name, cause, isAlive });
  if (type === 'Immediate') {
    cause.immediates = (cause.immediates ?? 0) + 1;
    const isSpinning = cause.immediates > MAX_IMMEDIATES && !cause.step?.task?.isAwaited;
    return isSpinning ? undefined : operation('setImmediate', () => isLive(key as NodeTimer));
  }
  // Node 26 reads a file with a job that has `ondone`, and that it does not list as a request.
  if (type === 'FSREQCALLBACK') return operation('a file operation', () => Boolean(key.ondone));
  const isOfBlob = type === 'FILEHANDLE' && lastType === 'BLOBREADER';
  lastType = type;
  // Only its open file shows that a Blob is being read, and the reader may have paused.
  if (isOfBlob) return { ...operation('a Blob', () => Number(key.fd) >= 0), isGuess: true };
  if (type === 'QUERYWRAP') return operation('a DNS query');
  if (type === 'ZLIB') return { ...operation('zlib'), ...zlibState(key) };
  if (type in NODE_TYPES) {
    const isCrypto = type.endsWith('REQUEST') && !type.startsWith('HTTP');
    return isCrypto ? operation(`crypto (${type})`, followCrypto(key)) : undefined;
  }
  const isGuess = !isAdvancing && !ADDON_JOB.test(type);
  return { ...operation(`a native addon (${type.slice(0, 100)})`), isGuess, ignoreIfOld: isGuess };
}

/** Gives whether the job is asynchronous: it has a callback, or as in Web Crypto gives a promise. */
function followCrypto(job: Resource): () => boolean {
  let result: unknown;
  const { run } = job;
  if (run) Object.defineProperty(job, 'run', { value: () => (result = run.call(job)) });
  return () => Boolean(job.ondone) || isPromise(result);
}

function zlibState(handle: Resource): Partial<Operation> {
  const stream = (): Readable => ownerOf(handle) as Readable;
  return {
    isStream: true,
    isAlive: () => Boolean((stream() as { _handle?: unknown } | undefined)?._handle),
    isWork: () =>
      Boolean(handle.buffer) && stream().readableLength < stream().readableHighWaterMark,
  };
}

/** Names a request that Node lists. A write is left to its socket: the reader may be asleep. */
export function nameOfRequest(request: object): string | undefined {
  const { name } = request.constructor;
  // One with no callback is a Blob's, and stays listed for reuse once it is over.
  if (name === 'FSReqCallback' && !('oncomplete' in request)) return undefined;
  if (/^(FSReq|FileHandle)/.test(name)) return 'a file operation';
  return /^Get\w+InfoReq/.test(name) ? 'a DNS look-up' : undefined;
}
