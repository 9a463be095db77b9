// What follows the clock and what does not, as far as the app's answer tells.
import type { Row } from './elements.js';
import type { AppState } from './routes.js';

const PARTS = new Map([
  ['Date', 'Date'],
  ['@Cron', '@Cron jobs'],
  ['@Interval', '@Interval jobs'],
  ['BullMQ', "BullMQ's queues"],
  ['TypeORM', "TypeORM's date columns"],
  ['Redis', "Redis's expiry"],
  ['PostgreSQL', "PostgreSQL's now()"],
]);
const SERVERS = ['Redis', 'PostgreSQL'];
const ALWAYS_REAL = 'Plain timers, @Timeout, other databases, browsers and outside services.';
const NOT_TOLD = "Date, BullMQ's queues and TypeORM's date columns. AppOnClockModule moves them.";

function nameOf(part: string): string {
  return PARTS.get(part) ?? part;
}

export function describeFollows({ follows, upcoming }: AppState): Row[] {
  const parts = follows ?? (upcoming ? ['@Cron'] : []);
  const moved = ["The app's Clock", ...parts.map(nameOf)].join(', ');
  const serversLeft = SERVERS.filter((server) => !parts.includes(server)).map(nameOf);
  const ifUsed = serversLeft.length > 0 ? ` If the app uses them: ${serversLeft.join(', ')}.` : '';
  const rows: Row[] = [
    { cells: ['Follows the clock', `${moved}.`], tone: 'good' },
    { cells: ['Stays on real time', ALWAYS_REAL + ifUsed], tone: 'warn' },
  ];
  if (!follows) rows.push({ cells: ['This app does not say', NOT_TOLD] });
  return rows;
}
