import type { TestControl } from '../clock/timer.js';
import { warn } from '../values/warn.js';

/**
 * Warns once if the test advances before the returned function is called.
 * @param jobs Names the jobs that start only at `app.init()`.
 */
export function warnOfAdvanceBeforeInit(control: TestControl, jobs: string): () => void {
  const stop = (): void => void control.advanceListeners.delete(onAdvance);
  const onAdvance = (): void => {
    stop();
    warn(
      'CLOCK_BEFORE_INIT',
      `The clock was advanced before app.init(), so ${jobs} have not started and none runs. ` +
        'Call await app.init() first.',
    );
  };
  control.advanceListeners.add(onAdvance);
  return stop;
}
