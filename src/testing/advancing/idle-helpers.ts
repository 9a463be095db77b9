import type { IdleHelper } from '../../clock/timer.js';
import { watcher } from '../process/watcher.js';
import { Work } from '../work/work.js';

/** The opt-in modules that report work of their own to one clock. */
export class IdleHelpers {
  readonly all = new Set<IdleHelper>();
  /** See `TestControl`. */
  readonly lastResorts = new Set<() => void>();
  /** Those that were busy when last asked. */
  private busy: IdleHelper[] = [];

  get isAnyInUse(): boolean {
    return [...this.all].some((helper) => helper.isInUse);
  }

  get isAnyGivenUp(): boolean {
    return [...this.all].some((helper) => helper.isGivenUp);
  }

  startCall(): void {
    for (const helper of this.all) helper.isGivenUp = false;
  }

  ask(isAllElseIdle: boolean): Work[] {
    this.busy = [];
    for (const helper of this.all) {
      if (helper.isGivenUp) continue;
      const isIdleSoFar = isAllElseIdle && this.busy.length === 0;
      if (helper.isBusy(watcher.activity.events, isIdleSoFar)) this.busy.push(helper);
    }
    return this.busy.map(({ name }) => new Work('helper', { name }));
  }

  useLastResorts(): void {
    const resorts = [...this.lastResorts];
    this.lastResorts.clear();
    for (const resort of resorts) resort();
  }

  /** Until the next call. */
  giveUp(which: 'busy' | 'all'): void {
    for (const helper of this[which]) helper.isGivenUp = true;
  }
}
