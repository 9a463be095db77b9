import { once } from 'node:events';
import { AWAITED, REDIS, checkEverywhere } from './harness.mjs';

const name = process.argv[2];
const { Redis } = await import(name);
const [redis, subscriber] = [new Redis(REDIS), new Redis(REDIS)];
await subscriber.subscribe(name);

async function setAndGet() {
  await redis.multi().set(name, 'a').append(name, 'b').exec();
  return redis.get(name);
}

async function ask() {
  const answer = once(subscriber, 'message');
  await redis.publish('questions', name);
  return (await answer)[1];
}

async function popWhatIsThere() {
  await redis.rpush(`${name}-list`, 'job');
  return (await redis.blpop(`${name}-list`, 0))[1];
}

await checkEverywhere(
  ['BLPOP with its data there', popWhatIsThere, 'job'],
  ['commands', setAndGet, 'ab'],
  ['a pub/sub answer from another process', ask, 'pong', AWAITED],
);
await Promise.all([redis.quit(), subscriber.quit()]);
