import type { Follower, TimeOwner } from '../clock/follower.js';
import { ProcessFollower } from './process/process-follower.js';
import { explainFailure } from './redis-failure.js';
import type { RedisTarget } from './redis-option.js';
import { ReplicasFollower } from './replicas/replicas-follower.js';

/** Connects to one database and checks it. Rejects with a `ClockConfigError` within seconds. */
export async function openRedisFollower(target: RedisTarget, owner: TimeOwner): Promise<Follower> {
  try {
    if (owner === 'process') return await ProcessFollower.open(target);
    return await ReplicasFollower.open(target);
  } catch (error) {
    throw explainFailure(target.address, error);
  }
}
