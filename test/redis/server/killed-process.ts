// A test process that moves its keys' time on, and is killed with no chance to clean up.
import { Redis } from 'ioredis';
import { openRedisFollower } from '../../../src/redis/open-redis-follower.js';
import { readRedisOption } from '../../../src/redis/redis-option.js';
import { stillAt } from './own-redis.js';

const url = process.argv[2]!;
const follower = await openRedisFollower(readRedisOption(url)[0]!, 'process');
await follower.follow(stillAt(0));
const redis = new Redis(url);
await redis.set('long', 'v', 'EX', 600);
await redis.set('short', 'v', 'EX', 501);
await follower.follow(stillAt(500));
process.kill(process.pid, 'SIGKILL');
