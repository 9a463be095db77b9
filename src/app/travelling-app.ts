import { TravellingQueues } from '../bullmq/travel/travelling-queues.js';
import { type Follower, awaitAll } from '../clock/follower.js';
import type { AppTimeline, TravellingParts, TravellingQueue } from '../jobs/app-travel.js';
import { classNamesOf } from '../nest/class-names.js';
import { providedValues } from '../nest/provider-graph.js';
import type { AppOnClockSettings } from './app-on-clock-settings.js';
import type { App, Part } from './part.js';
import { ProcessServers, isMachineTime, openServers } from './servers.js';

/** Gives `TimeTravelModule` the app's servers and queues, with which its advances walk. */
export class TravellingApp implements TravellingParts, Part {
  readonly followers: Follower[] = [];
  private readonly bullMq: TravellingQueues;

  constructor(
    private readonly app: App,
    private readonly timeline: AppTimeline,
  ) {
    this.bullMq = new TravellingQueues(timeline, app.modules);
  }

  /** Gives the part that closes them. */
  async openServers(settings: AppOnClockSettings): Promise<Part> {
    const { clock, realClock } = this.timeline;
    if (isMachineTime(realClock)) {
      this.followers.push(...(await openServers(settings, 'replicas')));
      return { onApplicationShutdown: () => awaitAll(this.followers.map((each) => each.close())) };
    }
    // In a test, travel starts from the test's clock, which only this process has.
    const servers = await ProcessServers.open(clock, settings);
    this.followers.push(...servers.withOwnTime());
    return servers;
  }

  queues(): TravellingQueue[] {
    return this.bullMq.all();
  }

  follows(): string[] {
    const { travel, modules } = this.app;
    const hasTypeOrm = providedValues(modules).some((value) =>
      classNamesOf(value).includes('DataSource'),
    );
    const names = [
      'Date',
      ...(travel?.jobs ? ['@Cron', '@Interval'] : []),
      ...(this.queues().length > 0 ? ['BullMQ'] : []),
      ...(hasTypeOrm ? ['TypeORM'] : []),
      ...this.followers.map(({ name }) => name),
    ];
    return [...new Set(names)];
  }

  onApplicationBootstrap(): void {
    this.bullMq.onApplicationBootstrap();
  }
}
