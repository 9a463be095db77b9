import { Stopwatch } from '../process/stopwatch.js';
import { watcher } from '../process/watcher.js';
import { TestClockError, listLabels } from '../test-clock.error.js';
import { MAX_PATIENCES } from '../thresholds.js';
import type { VirtualTimers } from '../timers/virtual-timers.js';

/** Waits until at least `count` timers are pending, of those with `label` if one is given. */
export async function waitForTimers(
  { queue, startListeners }: VirtualTimers,
  count: number,
  label: string | undefined,
  patience: number,
): Promise<void> {
  const hasEnough = (): boolean => {
    if (label === undefined) return queue.size >= count;
    return queue.pending().filter((timer) => timer.label === label).length >= count;
  };
  let isMet = hasEnough();
  // Counted as each is set, since a running advance may fire it before the next look.
  const onTimer = (): void => {
    isMet ||= hasEnough();
    watcher.activity.noteProgress();
  };
  const wait = async (): Promise<void> => {
    const stopwatch = new Stopwatch(watcher.activity);
    await watcher.own.nextTurn();
    while (!isMet && !stopwatch.overrun(patience, MAX_PATIENCES * patience)) {
      await stopwatch.nextEvent();
    }
  };
  startListeners.add(onTimer);
  await watcher.duringCall(wait).finally(() => startListeners.delete(onTimer));
  if (isMet) return;

  const labelled = label === undefined ? '' : ` labelled ${listLabels([label])}`;
  const found = listLabels(queue.inOrder().map((timer) => timer.label));
  throw new TestClockError(
    `Waited ${patience} real milliseconds for ${count} pending timer(s)${labelled}, but found ` +
      `${found}. Check that the code sets its timers on this clock.`,
  );
}
