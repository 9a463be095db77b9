// What the page tells a tester about jobs and errors.
import type { Row } from './elements.js';
import { type AppState, type JobOutcome, Refused } from './routes.js';

export const NO_ANSWER = 'The app does not answer. This page keeps trying.';
export const WRONG_TOKEN = 'That token is wrong. Check it, or ask for the current one.';
export const NOT_ALLOWED = 'You may not move time. Sign in to the app with an account that may.';
export const UNANSWERED =
  'This page was reloaded or lost touch before the answer came, so it cannot list the jobs. The app goes on with a move that it got: see the app time.';
export const NO_NEXT_JOB = 'No job is scheduled for a later time.';
export const JOB_CAME_DUE = 'That job has just come due by itself. Press again for the next one.';
export const OVERDUE = 'Overdue: no worker has taken it yet.';

const NOT_ASKED = 'The advance did not ask for it in runJobs';
const NOT_TICKED = 'The box to run the scheduled jobs was not ticked';

export function describeProblem(problem: string): string {
  // Only a problem with the store holds up every move.
  if (!/time-travel (store|record)/.test(problem)) return `The app reports a problem: “${problem}”`;
  return `Time cannot be moved for now. Tell whoever runs this app: “${problem}”`;
}

export function describeFailedMove(error: unknown): string {
  if (!(error instanceof Refused)) {
    return 'No answer came. Time may have moved, and jobs may still be running, so look at the app time before you try again.';
  }
  if (error.state) return 'The move failed before its end. “What happened” says why.';
  // A store that timed out may still have taken the write.
  if (error.status === 503) return `The move failed. The app says: “${error.message}”`;
  return `Time did not move. ${error.message}`;
}

/** Leaves out where an advance stopped, which the page has already said in the app's zone. */
export function describeStop(message: string): string {
  return `The app says: “${message.replace(/^The advance stopped at \S+ /, '')}”`;
}

function times(count: number): string {
  return count === 1 ? 'once' : `${count.toLocaleString('en')} times`;
}

/** An app without `AppOnClockModule` gives no reason, so this says what the page can tell. */
function likelyReason({ travelled }: AppState, ranJobs: boolean): string {
  if (!ranJobs) return `${NOT_TICKED}.`;
  if (!travelled) return 'The app returned to real time.';
  return 'The app does not say why. It may have been due more than 1,000 times, stopped, or still running.';
}

function describeOutcome(outcome: JobOutcome, reasonIfNone: string): Row {
  const { name, runs, failures, skipped, error } = outcome;
  const reason = outcome.reason ?? (skipped ? reasonIfNone : undefined);
  const parts = [runs === 0 && skipped ? 'Skipped' : `Ran ${times(runs)}`];
  if (failures > 0) parts.push(`failed ${times(failures)}`);
  if (skipped && runs > 0) parts.push('other runs skipped');
  const cells = [name, parts.join(', ')];
  if (error !== undefined) cells.push(`First error: ${error}`);
  if (reason !== undefined) cells.push(reason.replace(NOT_ASKED, NOT_TICKED));
  if (failures > 0) return { cells, tone: 'bad' };
  return { cells, tone: reason === undefined ? 'good' : 'warn' };
}

/** @param ranJobs Whether the move asked for its jobs to run. */
export function describeOutcomes(state: AppState, ranJobs: boolean): Row[] {
  const reasonIfNone = likelyReason(state, ranJobs);
  return state.jobs?.map((outcome) => describeOutcome(outcome, reasonIfNone)) ?? [];
}
