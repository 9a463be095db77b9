// Bun hides its I/O, so the clock warns once, and waits only for callbacks, `run` and `hold`.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { TestClock } from 'nestjs-clock/testing';
import { REMOTE, checkAdvanceEnds, checkEverywhere, forgetWarnings } from './harness.mjs';

const warned = once(process, 'warning');
new TestClock('2030-01-01T00:00Z');
assert.match((await warned)[0].message, /does not show its I\/O/);
forgetWarnings();

await checkAdvanceEnds('nothing');
const get = async () => (await fetch(REMOTE)).text();
await checkEverywhere(
  ['fetch', get, 'pong', ['callback']],
  ['fetch in hold()', (clock) => clock.hold(get()), 'pong'],
);
