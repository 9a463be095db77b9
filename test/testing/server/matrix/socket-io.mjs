import { once } from 'node:events';
import { createServer } from 'node:http';
import { Server } from 'socket.io';
import { io } from 'socket.io-client';
import { REMOTE, check, checkEverywhere, inLoop } from './harness.mjs';

const http = createServer();
const server = new Server(http);
server.on('connection', (socket) => {
  socket.on('ping', (answer) => answer('pong'));
});
await once(http.listen(0, '127.0.0.1'), 'listening');

for (const [name, url] of [
  ['a server in this process', `http://127.0.0.1:${http.address().port}`],
  ['a server in another process', REMOTE],
]) {
  // It starts on long polling, and changes to a WebSocket while the clock advances.
  const expected = [100, 200, 300].map((time) => [time, 'pong']);
  await check(`${name}, loop, on a new connection`, expected, async (clock) => {
    const socket = io(url, { forceNew: true });
    await once(socket, 'connect');
    return inLoop(clock, () => socket.emitWithAck('ping')).finally(() => socket.close());
  });

  const socket = io(url, { forceNew: true });
  await once(socket, 'connect');
  await checkEverywhere([name, () => socket.emitWithAck('ping'), 'pong']);
  socket.close();
}
await server.close();
