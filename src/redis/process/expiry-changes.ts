// What each Redis command does to expiries. A command that only drops one, as LPOP does with the
// last item, may be left out: that shows when the key is next written or read.
import type { Command } from './monitor-line.js';

/** `NX` stands for any condition that only the key's real expiry can settle. */
export type Condition = 'NX' | 'XX' | 'GT' | 'LT';

export interface Expiry {
  readonly millis: number;
  /** What `millis` counts from: the command, or the epoch on the app's clock or on Redis's. */
  readonly from: 'now' | 'app epoch' | 'server epoch';
}

export type ExpiryChange =
  | { kind: 'set'; key: string; expiry: Expiry; condition?: Condition | undefined }
  | { kind: 'drop'; key: string }
  /** `key` takes the expiry of `source`, or of a key in another database. */
  | { kind: 'copy'; key: string; source: string | undefined; replaces: boolean }
  | { kind: 'set on field'; key: string }
  | { kind: 'flush' }
  /** The database now holds other keys. */
  | { kind: 'swap' };

type Unit = 'EX' | 'PX' | 'EXAT' | 'PXAT';
type Reader = (args: string[]) => ExpiryChange[];

const UNITS: readonly Unit[] = ['EX', 'PX', 'EXAT', 'PXAT'];
const CONDITIONS: readonly Condition[] = ['NX', 'GT', 'LT', 'XX'];
const SET_CONDITIONS = ['NX', 'IFEQ', 'IFNE', 'IFDEQ', 'IFDNE'];

const READERS = new Map<string, Reader>([
  ['set', readSet],
  ['setex', ([key = '', amount]) => setPositive(key, 'EX', amount)],
  ['psetex', ([key = '', amount]) => setPositive(key, 'PX', amount)],
  ['getex', readGetEx],
  ['expire', (args) => readExpire('EX', args)],
  ['pexpire', (args) => readExpire('PX', args)],
  ['expireat', (args) => readExpire('EXAT', args)],
  ['pexpireat', (args) => readExpire('PXAT', args)],
  ['restore', readRestore],
  ['rename', readRename],
  ['renamenx', ([source, key = '']) => [{ kind: 'copy', key, source, replaces: false }]],
  ['persist', dropFirst],
  ['getset', dropFirst],
  ['getdel', dropFirst],
  ['del', (keys) => keys.map(drop)],
  ['unlink', (keys) => keys.map(drop)],
  ['mset', (args) => args.filter((_, index) => index % 2 === 0).map(drop)],
  ['flushdb', () => [{ kind: 'flush' }]],
  ['hexpire', setOnField],
  ['hpexpire', setOnField],
  ['hexpireat', setOnField],
  ['hpexpireat', setOnField],
  ['hsetex', readFieldOptions],
  ['hgetex', readFieldOptions],
]);

/** What the command does in database `db`, if it succeeds. MONITOR does not tell whether it did. */
export function changesOf(command: Command, db: number): ExpiryChange[] {
  switch (command.name) {
    case 'flushall':
      return [{ kind: 'flush' }];
    case 'swapdb':
      return command.args().map(Number).includes(db) ? [{ kind: 'swap' }] : [];
    case 'move':
      return readMove(command, db);
    case 'copy':
      return readCopy(command, db);
    default:
      return command.db === db ? (READERS.get(command.name)?.(command.args()) ?? []) : [];
  }
}

function readSet([key = '', , ...rest]: string[]): ExpiryChange[] {
  const options = upperCase(rest);
  const isConditional = SET_CONDITIONS.some((word) => options.includes(word));
  const unit = UNITS.find((word) => options.includes(word));
  if (!unit) return isConditional || options.includes('KEEPTTL') ? [] : [drop(key)];
  const amount = options[options.indexOf(unit) + 1];
  return setPositive(key, unit, amount, isConditional ? 'NX' : undefined);
}

function readGetEx([key = '', option = '', amount]: string[]): ExpiryChange[] {
  if (option.toUpperCase() === 'PERSIST') return [drop(key)];
  const unit = UNITS.find((word) => word === option.toUpperCase());
  return unit ? setPositive(key, unit, amount) : [];
}

function readExpire(unit: Unit, [key = '', amount, ...rest]: string[]): ExpiryChange[] {
  const options = upperCase(rest);
  const condition = CONDITIONS.find((word) => options.includes(word));
  return set(key, unit, amount, condition);
}

function readRestore([key = '', amount, , ...rest]: string[]): ExpiryChange[] {
  const options = upperCase(rest);
  const replaces = options.includes('REPLACE');
  if (amount === '0') return replaces ? [drop(key)] : [];
  const unit = options.includes('ABSTTL') ? 'PXAT' : 'PX';
  return setPositive(key, unit, amount, replaces ? undefined : 'NX');
}

function readRename([source = '', key = '']: string[]): ExpiryChange[] {
  return source === key ? [] : [{ kind: 'copy', key, source, replaces: true }, drop(source)];
}

function readMove(command: Command, db: number): ExpiryChange[] {
  const [key = '', toDb] = command.args();
  return Number(toDb) === db ? [{ kind: 'copy', key, source: undefined, replaces: false }] : [];
}

function readCopy(command: Command, db: number): ExpiryChange[] {
  const [name, key = '', ...rest] = command.args();
  const options = upperCase(rest);
  const toDb = options.includes('DB') ? Number(options[options.indexOf('DB') + 1]) : command.db;
  if (toDb !== db) return [];
  const source = command.db === db ? name : undefined;
  return [{ kind: 'copy', key, source, replaces: options.includes('REPLACE') }];
}

function readFieldOptions(args: string[]): ExpiryChange[] {
  const words = upperCase(args.slice(1));
  const options = words.slice(0, words.indexOf('FIELDS'));
  return UNITS.some((unit) => options.includes(unit)) ? setOnField(args) : [];
}

/** Only EXPIRE and its relatives accept an amount of zero or less. */
function setPositive(key: string, unit: Unit, amount = '', condition?: Condition): ExpiryChange[] {
  return Number(amount) > 0 ? set(key, unit, amount, condition) : [];
}

function set(key: string, unit: Unit, amount = '', condition?: Condition): ExpiryChange[] {
  if (!/^-?\d+$/.test(amount)) return [];
  const millis = Number(amount) * (unit.startsWith('EX') ? 1000 : 1);
  const from = unit.endsWith('AT') ? 'app epoch' : 'now';
  return [{ kind: 'set', key, expiry: { millis, from }, condition }];
}

function setOnField([key = '']: string[]): ExpiryChange[] {
  return [{ kind: 'set on field', key }];
}

function dropFirst([key = '']: string[]): ExpiryChange[] {
  return [drop(key)];
}

function drop(key: string): ExpiryChange {
  return { kind: 'drop', key };
}

function upperCase(words: readonly string[]): string[] {
  return words.map((word) => word.toUpperCase());
}
