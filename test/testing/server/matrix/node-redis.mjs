import { createClient } from 'node-redis6';
import { AWAITED, REDIS, checkEverywhere } from './harness.mjs';

const connect = () => createClient({ socket: REDIS }).connect();
const [redis, subscriber] = [await connect(), await connect()];
const askers = [];
await subscriber.subscribe('node-redis', (message) => askers.shift()(message));

async function setAndGet() {
  await redis.multi().set('node-redis', 'a').append('node-redis', 'b').exec();
  return redis.get('node-redis');
}

async function ask() {
  const answer = new Promise((resolve) => askers.push(resolve));
  await redis.publish('questions', 'node-redis');
  return answer;
}

async function subscribeAnew() {
  await subscriber.subscribe('node-redis-other', () => undefined);
  return subscriber.unsubscribe('node-redis-other').then(() => 'done');
}

await checkEverywhere(
  ['subscribing', subscribeAnew, 'done'],
  ['commands', setAndGet, 'ab'],
  ['a pub/sub answer from another process', ask, 'pong', AWAITED],
);
await Promise.all([redis.close(), subscriber.close()]);
