import { Client, credentials } from '@grpc/grpc-js';
import { HERE, METHOD, startGrpc } from './grpc-server.mjs';
import { checkEverywhere, checkSlow } from './harness.mjs';

const { server, port } = await startGrpc();
// Otherwise clients share their connections.
const options = { 'grpc.use_local_subchannel_pool': 1, 'grpc.enable_http_proxy': 0 };
const connect = (to) => new Client(`${HERE}:${to}`, credentials.createInsecure(), options);

function ask(client, millis) {
  const { path, requestSerialize, responseDeserialize } = METHOD;
  return new Promise((resolve, reject) => {
    const done = (error, answer) => (error ? reject(error) : resolve(answer));
    client.makeUnaryRequest(path, requestSerialize, responseDeserialize, millis, done);
  });
}

function askFirst() {
  const client = connect(process.env.GRPC_PORT);
  return ask(client, 5).finally(() => client.close());
}

const [local, remote] = [connect(port), connect(process.env.GRPC_PORT)];
await checkEverywhere(
  ['the first call to another process', askFirst, 'pong'],
  ['a later call', () => ask(remote, 5), 'pong'],
  ['a mock in this process', () => ask(local, 5), 'pong'],
);
await checkSlow('a slow mock in this process', () => ask(local, 700), 'pong');
await checkSlow('a slow call to another process', () => ask(remote, 700), 'pong');
local.close();
remote.close();
server.forceShutdown();
