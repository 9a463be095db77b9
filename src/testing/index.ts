import { temporalEqualityTester } from './temporal-equality.js';

export { StrictClock } from './strict-clock.js';
export { temporalEqualityTester };
export { type PendingTimer, TestClock, type TestClockOptions } from './test-clock.js';
export { TestClockError } from './test-clock.error.js';
export { type TrickyMoment, trickyMoments } from './tricky-moments.js';

// Where there is no global `expect`, the user adds the tester.
const { expect } = globalThis as { expect?: { addEqualityTesters?: (testers: unknown[]) => void } };
expect?.addEqualityTesters?.([temporalEqualityTester]);
