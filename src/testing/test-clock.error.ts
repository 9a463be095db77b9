import { ClockError } from '../values/errors.js';

/** A test clock was used against its script, or waited for something that never came. */
export class TestClockError extends ClockError {
  override readonly name = 'TestClockError';
  readonly code = 'TEST_CLOCK';
}
