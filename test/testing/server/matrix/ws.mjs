import { once } from 'node:events';
import { TestClock } from 'nestjs-clock/testing';
import { WebSocket } from 'ws';
import { check, checkEverywhere, checkSlow } from './harness.mjs';

// A clock must see the handshake, to know that this is a WebSocket.
new TestClock(0);
const socket = new WebSocket(`ws://127.0.0.1:${process.env.WS_PORT}`);
await once(socket, 'open');

async function ask(millis) {
  socket.send(String(millis));
  return String((await once(socket, 'message'))[0]);
}

await checkEverywhere(['a reply from another process', () => ask(5), 'pong']);
await checkSlow('a slow reply', () => ask(700), 'pong');

const subscribe = async (clock) => {
  const pushed = once(socket, 'message').then(() => clock.setTimeout(() => undefined, 5));
  clock.setTimeout(() => socket.send('1500'), 5);
  await clock.advance(10);
  await pushed;
  return clock.pendingTimers().length;
};
await check("a subscriber's timer gives no warning", 1, subscribe, 1);
socket.close();
