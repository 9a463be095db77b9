import { ClockError } from '../values/errors.js';

/** A test clock was used against its script, or waited for something that never came. */
export class TestClockError extends ClockError {
  override readonly name = 'TestClockError';
  readonly code = 'TEST_CLOCK';
}

/** Names the first ten timers in a message. */
export function listLabels(labels: readonly string[]): string {
  const shown = labels.slice(0, 10).map((label) => JSON.stringify(label.slice(0, 100)));
  const more = labels.length - shown.length;
  return `${shown.join(', ') || 'none'}${more > 0 ? ` and ${more} more` : ''}`;
}
