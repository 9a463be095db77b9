import type { Socket } from 'node:net';
import { hasMethod, wrapMethod } from '../../nest/wrap-method.js';

/** `isContinued` is true for the later pieces of one write, such as a frame's body. */
type WriteListener = (bytes: Buffer, isContinued: boolean) => void;
type ReadListener = (bytes: Buffer) => void;

interface Write {
  readonly chunk: Buffer | string;
  readonly encoding: BufferEncoding;
}

const bytesOf = ({ chunk, encoding }: Write): Buffer =>
  typeof chunk === 'string' ? Buffer.from(chunk, encoding) : chunk;

/** Observes one socket's data, unchanged. Returns a function that stops it. */
export function tapSocket(
  socket: Socket,
  onWrite: WriteListener,
  onRead: ReadListener,
): () => void {
  const write = (chunk: Write['chunk'], encoding: BufferEncoding): void => {
    onWrite(bytesOf({ chunk, encoding }), false);
  };
  const writeMany = (writes: Write[]): void => {
    writes.forEach((piece, index) => onWrite(bytesOf(piece), index > 0));
  };
  const read = (chunk: unknown): void => {
    if (Buffer.isBuffer(chunk)) onRead(chunk);
  };
  const stops = [
    observe(socket, 'push', read),
    observe(socket, '_write', write),
    observe(socket, '_writev', writeMany),
  ];
  return () => stops.forEach((stop) => stop?.());
}

function observe(
  socket: Socket,
  method: string,
  observer: (...args: never[]) => void,
): (() => void) | undefined {
  if (!hasMethod(socket, method)) return undefined;
  return wrapMethod(socket, method, (_self, callOriginal, ...args) => {
    observer(...args);
    return callOriginal();
  });
}
