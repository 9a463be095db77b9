import type { TestControl } from '../clock/timer.js';
import { warn } from '../values/warn.js';
import type { AppOnClockSettings } from './app-on-clock-settings.js';
import type { Part } from './part.js';

const SERVERS = [
  { server: 'Redis', option: 'redis', effect: 'its keys expire in real time' },
  { server: 'PostgreSQL', option: 'postgres', effect: 'its now() gives the real time' },
] as const;

/** Warns once for each kind of server that the app talks to, and that the options do not name. */
export function warnOfLeftOutServers(control: TestControl, settings: AppOnClockSettings): Part {
  const leftOut = new Set(SERVERS.filter(({ option }) => settings[option] === undefined));
  const stop = control.onServerRequest((name) => {
    for (const entry of leftOut) {
      if (entry.server !== name) continue;
      leftOut.delete(entry);
      warn(
        'CLOCK_SERVER_LEFT_OUT',
        `The app talks to ${name}, which is not on the clock, so ${entry.effect}. Pass its URL ` +
          `as the option ${entry.option} of AppOnClockModule, or ${entry.option}: false if that is meant.`,
      );
    }
  });
  return { onApplicationShutdown: stop };
}
