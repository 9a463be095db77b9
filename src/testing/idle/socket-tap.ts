import type { Socket } from 'node:net';

type Listener = (bytes: Buffer) => void;

/** Observes one socket's data, unchanged. Returns a function that stops it. */
export function tapSocket(socket: Socket, onWrite: Listener, onRead: Listener): () => void {
  const [push, write] = [socket.push.bind(socket), socket._write.bind(socket)];
  const writeMany = socket._writev?.bind(socket);
  const note = (chunk: Buffer | string, encoding: BufferEncoding): void =>
    onWrite(typeof chunk === 'string' ? Buffer.from(chunk, encoding) : chunk);

  socket.push = (chunk: unknown, encoding) => {
    if (Buffer.isBuffer(chunk)) onRead(chunk);
    return push(chunk, encoding);
  };
  socket._write = (chunk: Buffer | string, encoding, done) => {
    note(chunk, encoding);
    write(chunk, encoding, done);
  };
  if (writeMany) {
    socket._writev = (chunks, done) => {
      for (const { chunk, encoding } of chunks) note(chunk as Buffer | string, encoding);
      writeMany(chunks, done);
    };
  }
  return () => ['push', '_write', '_writev'].forEach((key) => Reflect.deleteProperty(socket, key));
}
