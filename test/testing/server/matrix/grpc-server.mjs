import { Buffer } from 'node:buffer';
import { setTimeout } from 'node:timers';
import { promisify } from 'node:util';
import { Server, ServerCredentials } from '@grpc/grpc-js';

export const HERE = '127.0.0.1';
const serialize = (value) => Buffer.from(JSON.stringify(value));

export const METHOD = {
  path: '/Ping/ping',
  requestSerialize: serialize,
  responseSerialize: serialize,
  requestDeserialize: JSON.parse,
  responseDeserialize: JSON.parse,
};

/** It answers as many milliseconds later as the request says. */
export async function startGrpc() {
  const server = new Server();
  const ping = ({ request }, answer) => setTimeout(() => answer(null, 'pong'), request);
  server.addService({ ping: METHOD }, { ping });
  const bind = promisify(server.bindAsync.bind(server));
  return { server, port: await bind(`${HERE}:0`, ServerCredentials.createInsecure()) };
}
