import { registerTemporalEquality } from './temporal-equality.js';

export { StrictClock } from './strict-clock.js';
export { temporalEqualityTester } from './temporal-equality.js';
export { type PendingTimer, TestClock } from './test-clock.js';
export { TestClockError } from './test-clock.error.js';

registerTemporalEquality();
