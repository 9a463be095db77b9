// What the page tells a tester about jobs and errors.
import type { Row } from './elements.js';
import { type JobOutcome, Refused } from './routes.js';

export const NO_ANSWER = 'The app does not answer. This page keeps trying.';
export const WRONG_TOKEN = 'That token is wrong. Check it, or ask for the current one.';
export const NOT_ALLOWED = 'You may not move time. Sign in to the app with an account that may.';

export function describeProblem(problem: string): string {
  return `Time cannot be moved for now. Tell whoever runs this app: “${problem}”`;
}

export function describeFailedMove(error: unknown): string {
  if (!(error instanceof Refused)) {
    return 'No answer came. Time may have moved, and jobs may still be running, so look at the app time before you try again.';
  }
  // A store that timed out may still have taken the write.
  if (error.status === 503)
    return 'The move failed: the app cannot reach the store that keeps its time.';
  return `Time did not move. ${error.message}`;
}

function times(count: number): string {
  return count === 1 ? 'once' : `${count.toLocaleString('en')} times`;
}

export function describeOutcome({ name, runs, failures, skipped, error }: JobOutcome): Row {
  if (runs === 0) return { cells: [name, 'Skipped'], tone: 'warn' };
  const parts = [`Ran ${times(runs)}`];
  if (failures > 0) parts.push(`failed ${times(failures)}`);
  if (skipped) parts.push('other runs skipped');
  const cells = [name, parts.join(', ')];
  if (error !== undefined) cells.push(`First error: ${error}`);
  if (failures > 0) return { cells, tone: 'bad' };
  return { cells, tone: skipped ? 'warn' : 'good' };
}
