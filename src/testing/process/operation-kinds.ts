// How each kind of Node's async resources shows that it is still at work.
import type { Readable } from 'node:stream';
import { isPromise } from 'node:util/types';
import type { Cause } from '../work/cause.js';
import { Work, type WorkDescription } from '../work/work.js';
import { type NodeJob, type NodeTimer, isLive, ownerOf } from './node-internals.js';

/** Work that ends by calling back. */
export interface Operation {
  readonly work: Work;
  /** False once no callback will come. Unset if one always does. */
  readonly isAlive?: () => boolean;
  /** Whether time waits for it now. Unset if it always does. */
  readonly isBusy?: () => boolean;
  /** It calls back repeatedly. */
  readonly isStream?: boolean;
}

export function plainOperation(description: WorkDescription): Operation {
  return { work: new Work('operation', description) };
}

export function immediate(timer: NodeTimer, cause: Cause): Operation {
  return { ...plainOperation({ name: 'setImmediate', cause }), isAlive: () => isLive(timer) };
}

/** Only its open file shows that a Blob is being read, and the reader may have paused. */
export function blobRead(file: NodeJob, cause: Cause): Operation {
  const operation = plainOperation({ name: 'a Blob', cause, confidence: 'possible' });
  return { ...operation, isAlive: () => Number(file.fd) >= 0 };
}

export function fileRequest(type: string, job: NodeJob, cause: Cause): Operation {
  const operation = plainOperation({ name: 'a file operation', cause });
  if (type !== 'FSREQCALLBACK') return operation;
  // One with no callback is a Blob's, and is kept for reuse.
  return { ...operation, isAlive: () => Boolean(job.oncomplete ?? job.ondone) };
}

/** A job is asynchronous if it has a callback, or as in Web Crypto gives a promise. */
export function cryptoJob(
  type: string,
  job: NodeJob & { run?: (this: unknown) => unknown },
  cause: Cause,
): Operation {
  let result: unknown;
  const { run } = job;
  const runAndKeepResult = (): unknown => {
    result = run?.call(job);
    return result;
  };
  if (run) Object.defineProperty(job, 'run', { value: runAndKeepResult });
  const operation = plainOperation({ name: `crypto (${type})`, cause });
  return { ...operation, isAlive: () => Boolean(job.ondone) || isPromise(result) };
}

export function zlibStream(job: NodeJob, cause: Cause): Operation {
  const stream = (): Readable => ownerOf(job) as Readable;
  return {
    ...plainOperation({ name: 'zlib', cause }),
    isStream: true,
    isAlive: () => Boolean((stream() as { _handle?: unknown } | undefined)?._handle),
    isBusy: () => Boolean(job.buffer) && stream().readableLength < stream().readableHighWaterMark,
  };
}
