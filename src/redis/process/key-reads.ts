// Which keys a Redis command looks at. Most commands name one, as their first argument.
import type { Command } from './monitor-line.js';

export interface KeyRead {
  readonly kind: 'read expiry' | 'read value';
  readonly key: string;
}

const READ_EXPIRY = new Set(['ttl', 'pttl', 'expiretime', 'pexpiretime']);
const READ_EVERY_ARGUMENT = new Set([
  ...['mget', 'exists', 'touch', 'pfcount', 'pfmerge', 'sdiff', 'sinter', 'sunion'],
  ...['blpop', 'brpop', 'bzpopmin', 'bzpopmax', 'rpoplpush', 'xread'],
]);
/** Their first argument is a key that is replaced, a count or an operation. */
const READ_LATER_ARGUMENTS = new Set([
  ...['sdiffstore', 'sinterstore', 'sunionstore', 'zdiffstore', 'zinterstore', 'zunionstore'],
  ...['sintercard', 'zdiff', 'zinter', 'zintercard', 'zunion', 'lmpop', 'zmpop', 'object'],
]);
/** They replace a key unseen, or name something else. A script's commands are shown one by one. */
const READ_NOTHING = new Set([
  ...['setex', 'psetex', 'mset', 'del', 'unlink', 'restore', 'watch', 'select', 'ping', 'echo'],
  ...['publish', 'spublish', 'subscribe', 'ssubscribe', 'psubscribe', 'unsubscribe'],
  ...['eval', 'evalsha', 'fcall', 'script', 'client', 'info', 'keys', 'scan'],
]);
const READING_SET_OPTION = /^(NX|XX|GET|KEEPTTL)$/i;

export function readsOf(command: Command): KeyRead[] {
  const kind = READ_EXPIRY.has(command.name) ? 'read expiry' : 'read value';
  return keysReadBy(command).map((key) => ({ kind, key }));
}

function keysReadBy(command: Command): string[] {
  if (READ_NOTHING.has(command.name)) return [];
  const args = command.args();
  if (READ_EVERY_ARGUMENT.has(command.name)) return args;
  if (READ_LATER_ARGUMENTS.has(command.name)) return args.slice(1);
  if (command.name !== 'set') return args.slice(0, 1);
  const isReading = args.slice(2).some((option) => READING_SET_OPTION.test(option));
  return isReading ? args.slice(0, 1) : [];
}
