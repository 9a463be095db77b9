// Follows a time and returns to real time. It kills itself just after it sends its nth change.
import pg from 'pg';
import { openPostgresFollower } from '../node_modules/nestjs-clock/dist/esm/postgres/open-postgres-follower.js';

const [url, owner, lastChange] = process.argv.slice(2);
const follower = await openPostgresFollower(url, owner);

const CHANGE = /create schema|select nestjs_clock\.|setval|_advisory_lock|rollback|commit$/;
let left = Number(lastChange);
const { query } = pg.Client.prototype;
pg.Client.prototype.query = function (...args) {
  const reply = query.apply(this, args);
  if (CHANGE.test(args[0].text ?? args[0]) && --left === 0) process.kill(process.pid, 'SIGKILL');
  return reply;
};

await follower.follow({ kind: 'still', epochNanos: 4_136_846_706_000_000_000n });
if (lastChange === 'idle') process.kill(process.pid, 'SIGKILL');
await follower.follow({ kind: 'real' });
await follower.close();
