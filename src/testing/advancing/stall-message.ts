import type { Overrun } from '../process/stopwatch.js';
import { listLabels } from '../test-clock.error.js';
import type { Task } from '../work/task.js';
import type { Work } from '../work/work.js';

/** A wait that has outlasted the patience. */
export interface Stall {
  readonly overrun: Overrun;
  readonly work: readonly Work[];
  /** The unsettled tasks that are not sleeping on the clock. */
  readonly awake: readonly Task[];
}

function describe({ overrun, work, awake }: Stall): string {
  const names = [...new Set(work.map(({ name }) => name))].slice(0, 5).join(', ');
  const labels = awake.flatMap(({ label }) => label ?? []);
  const sentences = [`The test clock waited ${overrun.millis} real milliseconds for ${names}.`];
  if (labels.length > 0) {
    sentences.push(`The callback of ${listLabels(labels)} neither settled nor slept.`);
  }
  if (labels.length < awake.length) sentences.push('The work given to run() has not settled.');
  return sentences.join(' ');
}

export function stallError(stall: Stall): string {
  const fix = 'Let it finish, or raise patience.';
  return `${describe(stall)} No timer is pending that could end the wait. ${fix}`;
}

export function stallWarning(stall: Stall): string {
  return `${describe(stall)} Time goes on. If that work is just slow, raise patience.`;
}
