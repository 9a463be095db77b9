import { Clock } from '../clock/clock.js';
import { TIMING } from '../clock/timing.js';
import type { AppServices } from './app-services.js';

/** The apps of this process that code with no injection may belong to. */
export class KnownApps {
  /** Weak, so that an app that nobody closed can be collected. */
  private readonly open = new Set<WeakRef<AppServices>>();
  /** The app that started or closed last. It is kept, since work may outlive its app. */
  private latest: AppServices | undefined;
  private firstClock: Clock | undefined;
  private haveClocksDiffered = false;
  private haveZonesDiffered = false;

  /** The open apps, or with none the last, if no other clock could be meant. */
  candidates(): AppServices[] {
    const open = this.openApps();
    if (open.length > 0 || !this.latest) return open;
    return isOnMachineTime(this.latest) || !this.haveClocksDiffered ? [this.latest] : [];
  }

  /** The apps whose zone a local time may be in. A test's zone ends with its app. */
  zoneCandidates(): AppServices[] {
    const open = this.openApps();
    if (open.length > 0 || !this.latest) return open;
    return isOnMachineTime(this.latest) && !this.haveZonesDiffered ? [this.latest] : [];
  }

  add(app: AppServices): void {
    this.openApps();
    this.open.add(new WeakRef(app));
    this.latest = app;
    this.firstClock ??= app.clock;
    if (!isSameTime(this.firstClock, app.clock)) this.haveClocksDiffered = true;
    if (this.firstClock.zone !== app.clock.zone) this.haveZonesDiffered = true;
  }

  /** The app has shut down. */
  retire(app: AppServices): void {
    if (this.remove(app) && this.open.size === 0) this.latest = app;
  }

  /** The app never started. */
  forget(app: AppServices): void {
    this.remove(app);
    if (this.latest === app) this.latest = undefined;
  }

  private remove(app: AppServices): boolean {
    const ref = [...this.open].find((each) => each.deref() === app);
    return ref !== undefined && this.open.delete(ref);
  }

  /** It also drops those that were collected. */
  private openApps(): AppServices[] {
    const apps: AppServices[] = [];
    for (const ref of this.open) {
      const app = ref.deref();
      if (app) apps.push(app);
      else this.open.delete(ref);
    }
    return apps;
  }
}

export function isOnMachineTime({ clock }: Pick<AppServices, 'clock'>): boolean {
  return clock instanceof Clock && clock[TIMING].isMachine === true;
}

/** It reads only fixed clocks, since a script or a mock may count its readings. */
function isSameTime(a: Clock, b: Clock): boolean {
  if (a === b) return true;
  const isFixed = (clock: Clock): boolean =>
    clock instanceof Clock && clock[TIMING].motion() === 'still' && !clock[TIMING].source;
  return isFixed(a) && isFixed(b) && a.zone === b.zone && a.now().equals(b.now());
}
