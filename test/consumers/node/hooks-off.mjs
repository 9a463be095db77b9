// Node gives a promise an async id of its own only while some hook is on.
import assert from 'node:assert/strict';
import { executionAsyncId } from 'node:async_hooks';
import { TestClock } from 'nestjs-clock/testing';

const idInPromise = () => Promise.resolve().then(executionAsyncId);
const areHooksOn = async () => (await idInPromise()) !== (await idInPromise());

assert.equal(await areHooksOn(), false, 'the import alone switched a hook on');
await new TestClock(0).advance(10);
assert.equal(await areHooksOn(), true);
