import type { Failure, TimedJob } from '../../jobs/app-travel.js';
import type { Temporal } from '../../values/temporal.js';

/** An `@Interval` on a travelling app. Its due times are evenly spaced, whichever way time moves. */
export class TravellingInterval implements TimedJob {
  isActive = true;
  keepsProcessAlive = true;

  constructor(
    readonly name: string,
    public phase: number,
    private readonly period: number,
    private readonly run: () => unknown,
  ) {}

  runAfter(now: number): number {
    const periodsPassed = Math.floor((now - this.phase) / this.period);
    return this.phase + (periodsPassed + 1) * this.period;
  }

  async runOverdue(
    _due: Temporal.Instant,
    onError: (error: unknown) => void,
  ): Promise<Failure | undefined> {
    try {
      await this.run();
      return undefined;
    } catch (error) {
      onError(error);
      return { error };
    }
  }
}
