// How each read is written with a clock. Each keeps the read's type and its result in production,
// and edits no more than it must, so that a read inside another is rewritten too.
import { type Edit, type Syntax, insertAt, isCallee, replace } from './syntax.js';

/** What a rewrite may use. */
export interface Rewriting {
  /** Such as `this.clock`. */
  readonly clock: string;
  textOf(node: Syntax): string;
  /** With any parentheses around it. */
  rangeOfArgument(argument: Syntax): readonly [number, number];
  /** The local name of a package's export, which is imported if it is not yet. */
  imported(source: string, name: string): string;
  /** Notes that an imported name is no longer used at this place. */
  drop(reference: Syntax): void;
}

/** `undefined` if this form of the read has no exact equivalent. */
export type Rewrite = (node: Syntax) => ((to: Rewriting) => Edit[]) | undefined;

const argumentsOf = (call: Syntax): Syntax[] => call.arguments ?? [];
const hasSpread = (call: Syntax): boolean =>
  argumentsOf(call).some(({ type }) => type === 'SpreadElement');

export const dateOf = ({ clock }: Rewriting): string => `${clock}.toDate()`;

export const wholeAs =
  (method: string): Rewrite =>
  (node) =>
    argumentsOf(node).length > 0 ? undefined : ({ clock }) => [replace(node, `${clock}.${method}`)];

/** For `Date.now`, which is reported by itself. */
export const callAs =
  (method: string): Rewrite =>
  (node) =>
    isCallee(node) ? wholeAs(method)(node.parent) : undefined;

function prepend(call: Syntax, text: string, to: Rewriting): Edit {
  const [first] = argumentsOf(call);
  return first
    ? insertAt(to.rangeOfArgument(first)[0], `${text}, `)
    : insertAt(call.range[1] - 1, text);
}

/** `moment()`, and `dayjs.tz(undefined, zone)` with up to `maxArguments` arguments. */
export const withMoment =
  (maxArguments: number): Rewrite =>
  (call) => {
    const [first] = argumentsOf(call);
    if (argumentsOf(call).length > maxArguments) return undefined;
    return (to) => [first ? replace(first, dateOf(to)) : prepend(call, dateOf(to), to)];
  };

/** `moment.tz(zone)`. */
export const withMomentFirst: Rewrite = (call) =>
  argumentsOf(call).length === 1 ? (to) => [prepend(call, dateOf(to), to)] : undefined;

/** `fromNow()` as `from(now)`. */
export const relativeTo =
  (method: string, now: (to: Rewriting) => string): Rewrite =>
  (call) => {
    const { property, computed } = call.callee ?? {};
    if (!property || computed || hasSpread(call)) return undefined;
    return (to) => [replace(property, method), prepend(call, now(to), to)];
  };

/** The cast keeps the type: Luxon types `now()` as valid, and `fromMillis()` as possibly invalid. */
export const luxonNow =
  (zone?: string): Rewrite =>
  (call) => {
    const { object, property, computed } = call.callee ?? {};
    const startsStatement = statementOf(call)?.range[0] === call.range[0];
    if (!object || !property || computed || startsStatement) return undefined;
    if (object.type !== 'Identifier' && object.type !== 'MemberExpression') return undefined;
    if (zone && argumentsOf(call).length > 0) return undefined;
    return (to) => [
      insertAt(call.range[0], '('),
      replace(property, 'fromMillis'),
      prepend(call, `${to.clock}.epochMillis()${zone ? `, { zone: '${zone}' }` : ''}`, to),
      insertAt(call.range[1], ` as ReturnType<typeof ${to.textOf(object)}.now>)`),
    ];
  };

function statementOf(node: Syntax | null): Syntax | null {
  return !node || node.type.endsWith('Statement') ? node : statementOf(node.parent);
}

const FROM_ZONED = new Map([
  ['zonedDateTimeISO', ''],
  ['plainDateISO', '.toPlainDate()'],
  ['plainDateTimeISO', '.toPlainDateTime()'],
  ['plainTimeISO', '.toPlainTime()'],
]);

/** Keeps the file's own Temporal. A call with no zone is left: it uses the host's, not the clock's. */
export const temporalNow: Rewrite = (now) => {
  const { object: temporal, parent: member } = now;
  const method = member.computed ? undefined : member.property?.name;
  if (!temporal || method === undefined || !isCallee(member)) return undefined;
  const call = member.parent;
  const instant = (to: Rewriting): string =>
    `${to.textOf(temporal)}.Instant.fromEpochMilliseconds(${to.clock}.epochMillis())`;
  if (method === 'instant') return (to) => [replace(call, instant(to))];
  const last = FROM_ZONED.get(method);
  // A variable could hold undefined, which `Now` accepts and `toZonedDateTimeISO` does not.
  if (last === undefined || argumentsOf(call)[0]?.type !== 'Literal') return undefined;
  return (to) => [
    replace(member, `${instant(to)}.toZonedDateTimeISO`),
    insertAt(call.range[1], last),
  ];
};

/**
 * Replaces a date-fns function that reads the time with one that takes it: `isPast` with `isBefore`.
 * @param position The moment's place among the arguments.
 * @param days How far from now that moment is.
 */
export const dateFnsAs =
  (replacement: string, position: 0 | 1, days = 0): Rewrite =>
  (call) => {
    const { callee } = call;
    const [first] = argumentsOf(call);
    if (!callee || hasSpread(call) || (position === 1) !== Boolean(first)) return undefined;
    // Its type arguments would not fit the replacement.
    if (Reflect.get(call, 'typeArguments')) return undefined;
    return (to) => {
      const nameOf = (name: string): string => to.imported('date-fns', name);
      const now = dateOf(to);
      const moment = days === 0 ? now : `${nameOf('addDays')}(${now}, ${days})`;
      to.drop(callee.object ?? callee);
      return [
        replace(callee, nameOf(replacement)),
        first ? insertAt(to.rangeOfArgument(first)[1], `, ${moment}`) : prepend(call, moment, to),
      ];
    };
  };
