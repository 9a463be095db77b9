// May time move? It may when no work passes `holdsTime`. The work in flight is found by watching
// Node, and `task-rules.ts` adds what blocked tasks seem to be waiting for.
import { BRIEF_WAIT, DEFAULT_PATIENCE, LONG_WAIT, MAX_PATIENCES } from '../thresholds.js';
import type { Work } from '../work/work.js';

/** What one clock brings to the decision. */
export interface ClockFacts {
  /** When the clock was made, among other events. */
  readonly order: number;
  /** The real milliseconds that it has waited for nothing but work from outside its steps. */
  readonly outsideWait: number;
}

export function holdsTime(work: Work, clock: ClockFacts): boolean {
  if (work.isAbandoned) return false;
  if (work.order !== undefined && work.order < clock.order) return false;
  if (work.cause?.isBackground) return clock.outsideWait <= BRIEF_WAIT;
  return true;
}

/** Whether waiting for it uses up the patience, and so may end in a warning. */
export function isCertain(work: Work): boolean {
  return work.confidence === 'certain' && !work.cause?.isBackground;
}

/** The real milliseconds after which time goes on in silence without work that is not certain. */
export function limitOfGuess(work: Work, patience: number): number {
  if (work.confidence === 'possible') return BRIEF_WAIT;
  return Math.max(BRIEF_WAIT, Math.min(patience, LONG_WAIT));
}

/** Whether its cause is known, and is no part of the current step. */
export function isFromOutside({ cause }: Work): boolean {
  return cause !== undefined && !cause.isOfCurrentStep;
}

/** The real milliseconds that one step may take in all, however much progress it makes. */
export function limitOfStep(found: readonly Work[], patience: number): number {
  // A short patience limits silence, and must not cut a long job short.
  const isLongJob = found.some((work) => work.kind !== 'real timer' && work.cause?.isOfCurrentStep);
  return MAX_PATIENCES * (isLongJob ? Math.max(patience, DEFAULT_PATIENCE) : patience);
}
