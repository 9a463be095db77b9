import { awaitAll } from '../clock/follower.js';
import { TIMING } from '../clock/timing.js';
import { DateOnClock } from '../global-date/date-on-clock.js';
import { putTimersOnClock } from '../timers/put-timers-on-clock.js';
import type { AppOnClockSettings } from './app-on-clock-settings.js';
import { warnOfLeftOutServers } from './left-out-servers.js';
import { bullMqPart, schedulePart, typeOrmPart, warnIfNothingDrives } from './library-parts.js';
import type { App, Part } from './part.js';
import { ProcessServers } from './servers.js';
import { TravellingApp } from './travelling-app.js';

/** An app that failed to start has no `close()` to await, so the next app waits for it here. */
let lastShutdown: Promise<unknown> = Promise.resolve();

/** All the parts of one app that are on the clock. It passes Nest's hooks on to them. */
export class WholeApp {
  private readonly parts: Part[] = [];
  private readonly date: DateOnClock;
  private travelling: TravellingApp | undefined;
  private starting: Promise<void> = Promise.resolve();

  private constructor(private readonly app: App) {
    this.date = DateOnClock.of(app.modules, app.clock, 'AppOnClockModule');
    this.date.failureListeners.add(() => this.onApplicationShutdown());
  }

  static async start(app: App, settings: AppOnClockSettings): Promise<WholeApp> {
    const wholeApp = new WholeApp(app);
    try {
      wholeApp.addOwnProcess(settings);
      wholeApp.starting = wholeApp.addServers(settings, lastShutdown);
      await wholeApp.starting;
      return wholeApp;
    } catch (error) {
      await wholeApp.onApplicationShutdown().catch(() => undefined);
      throw error;
    }
  }

  async onModuleInit(): Promise<void> {
    await this.callHook('onModuleInit');
  }

  async onApplicationBootstrap(): Promise<void> {
    await this.callHook('onApplicationBootstrap');
  }

  async onModuleDestroy(): Promise<void> {
    await this.callHook('onModuleDestroy');
  }

  /** Undoes every part, also if one of them fails. Safe to call twice. */
  async onApplicationShutdown(): Promise<void> {
    const undoing = this.undoParts();
    this.date.restore();
    // Start-up may have failed while the servers were being opened.
    const undoingRest = this.starting.catch(() => undefined).then(() => this.undoParts());
    const shutdown = awaitAll([undoing, undoingRest]);
    lastShutdown = Promise.allSettled([lastShutdown, shutdown]).then(() => undefined);
    await shutdown;
  }

  private addOwnProcess(settings: AppOnClockSettings): void {
    const { app, parts } = this;
    const { control } = app.clock[TIMING].timers;
    if (control && settings.timers) {
      parts.push({ onApplicationShutdown: putTimersOnClock(app.clock, settings.timers) });
    }
    if (app.travel?.timeline) {
      this.travelling = new TravellingApp(app, app.travel.timeline);
      app.travel.parts = this.travelling;
      parts.push(this.travelling);
    }
    if (control) parts.push(warnOfLeftOutServers(control, settings));
    for (const makePart of [schedulePart, bullMqPart, typeOrmPart]) {
      const part = makePart(app);
      if (part) parts.push(part);
    }
    warnIfNothingDrives(app, settings.timers !== undefined);
  }

  private async addServers(settings: AppOnClockSettings, earlier: Promise<unknown>): Promise<void> {
    await earlier;
    if (this.travelling) {
      this.parts.push(await this.travelling.openServers(settings));
      return;
    }
    const servers = await ProcessServers.open(this.app.clock, settings);
    this.parts.push(servers);
    await servers.tellTime();
  }

  private async callHook(hook: keyof Part): Promise<void> {
    await awaitAll(this.parts.map(async (part) => part[hook]?.()));
  }

  private async undoParts(): Promise<void> {
    await awaitAll(this.parts.splice(0).map(async (part) => part.onApplicationShutdown?.()));
  }
}
