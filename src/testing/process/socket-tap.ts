import type { Socket } from 'node:net';
import { hasMethod, wrapMethod } from '../../module/wrap-method.js';

type Listener = (bytes: Buffer) => void;

interface Write {
  readonly chunk: Buffer | string;
  readonly encoding: BufferEncoding;
}

/** Observes one socket's data, unchanged. Returns a function that stops it. */
export function tapSocket(socket: Socket, onWrite: Listener, onRead: Listener): () => void {
  const write = (chunk: Write['chunk'], encoding: BufferEncoding): void => {
    onWrite(typeof chunk === 'string' ? Buffer.from(chunk, encoding) : chunk);
  };
  const writeMany = (writes: Write[]): void => {
    for (const { chunk, encoding } of writes) write(chunk, encoding);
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
