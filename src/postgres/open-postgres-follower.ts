import type { Follower, TimeOwner } from '../clock/follower.js';
import { PostgresFollower } from './postgres-follower.js';

/** Connects to a database, and checks that it can follow the clock. It changes nothing yet. */
export async function openPostgresFollower(url: string, owner: TimeOwner): Promise<Follower> {
  const follower = new PostgresFollower(url, owner);
  try {
    await follower.check();
  } catch (error) {
    await follower.close();
    throw error;
  }
  return follower;
}
