import type { Socket } from 'node:net';
import { hasMethod, wrapMethod } from '../../module/wrap-method.js';

type Listener = (bytes: Buffer) => void;

/** Observes one socket's data, unchanged. Returns a function that stops it. */
export function tapSocket(socket: Socket, onWrite: Listener, onRead: Listener): () => void {
  const write = (chunk: Buffer | string, encoding: BufferEncoding): void =>
    onWrite(typeof chunk === 'string' ? Buffer.from(chunk, encoding) : chunk);
  const observers = Object.entries<(...args: never[]) => unknown>({
    push: (chunk: unknown) => Buffer.isBuffer(chunk) && onRead(chunk),
    _write: write,
    _writev: (writes: { chunk: Buffer | string; encoding: BufferEncoding }[]) =>
      writes.forEach(({ chunk, encoding }) => write(chunk, encoding)),
  }).filter(([name]) => hasMethod(socket, name));
  const stops = observers.map(([name, observe]) =>
    wrapMethod(socket, name, (_, callOriginal, ...args) => (observe(...args), callOriginal())),
  );
  return () => stops.forEach((stop) => stop());
}
