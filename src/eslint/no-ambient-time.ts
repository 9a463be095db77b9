import type { Rule } from 'eslint';
import type { CallExpression, NewExpression, Node } from 'estree';
import { Origins, keyName } from './origins.js';

/** Reported wherever they are named, since `{ default: Date.now }` reads the time as well. */
const READERS = new Map([
  ['Date.now', 'clock.epochMillis()'],
  ['Temporal.Now', 'clock.now()'],
  ['moment.now', 'clock.epochMillis()'],
]);
const TIMER_READERS = new Map([
  ['performance.now', 'clock.monotonic()'],
  ['AbortSignal.timeout', 'clock.timeoutSignal(duration)'],
]);
const TIMER_CALLS = new Map([
  ['setTimeout', 'clock.setTimeout(fn, duration) or clock.sleep(duration)'],
  ['setInterval', 'clock.setInterval(fn, duration)'],
]);
const TEMPORAL_NOW = new Map([
  ['plainDateISO', 'clock.today()'],
  ['zonedDateTimeISO', 'clock.zonedNow()'],
  ['plainDateTimeISO', 'clock.zonedNow().toPlainDateTime()'],
  ['plainTimeISO', 'clock.zonedNow().toPlainTime()'],
  ['timeZoneId', 'clock.zone'],
]);

type Arguments = CallExpression['arguments'];

const noMoment = ([first]: Arguments): boolean =>
  !first || (first.type === 'Identifier' && first.name === 'undefined');
const onlyOptions = ([first]: Arguments): boolean => !first || first.type === 'ObjectExpression';
const onlyZone = (args: Arguments): boolean =>
  args.length <= 1 && args[0]?.type !== 'SpreadElement';
const always = (): boolean => true;
const FROM_CLOCK = 'DateTime.fromJSDate(clock.toDate())';

/** Calls that read the time only when they are given none. */
const CALLS = new Map<string, [readsTime: (args: Arguments) => boolean, fix: string]>([
  ['Date', [always, 'clock.toDate().toString()']],
  ['moment', [noMoment, 'moment(clock.toDate())']],
  ['moment.utc', [noMoment, 'moment.utc(clock.toDate())']],
  ['moment.tz', [onlyZone, 'moment.tz(clock.toDate(), zone)']],
  ['dayjs', [noMoment, 'dayjs(clock.toDate())']],
  ['dayjs.utc', [noMoment, 'dayjs.utc(clock.toDate())']],
  ['dayjs.tz', [noMoment, 'dayjs.tz(clock.toDate(), zone)']],
  ['luxon.DateTime.now', [always, FROM_CLOCK]],
  ['luxon.DateTime.local', [onlyOptions, FROM_CLOCK]],
  ['luxon.DateTime.utc', [onlyOptions, FROM_CLOCK]],
]);

export const noAmbientTime: Rule.RuleModule = {
  meta: {
    type: 'problem',
    docs: { description: "Read time from the injected Clock, not from the machine's" },
    messages: {
      ambient: '{{name}} uses real time, which a test cannot move. Inject Clock and use {{fix}}.',
    },
    schema: [
      { type: 'object', properties: { timers: { type: 'boolean' } }, additionalProperties: false },
    ],
  },

  create(context) {
    const [{ timers = false } = {}] = context.options as [{ timers?: boolean }?];
    const origins = new Origins(context.sourceCode);

    const report = (node: Node, name: string, fix: string | undefined): void => {
      if (fix !== undefined) context.report({ node, messageId: 'ambient', data: { name, fix } });
    };
    const checkReader = (node: Rule.Node, name = ''): void => {
      const { parent } = node;
      const method =
        name === 'Temporal.Now' &&
        parent?.type === 'MemberExpression' &&
        keyName(parent.property, parent.computed);
      const fix = READERS.get(name) ?? (timers ? TIMER_READERS.get(name) : undefined);
      report(node, name, TEMPORAL_NOW.get(method || '') ?? fix);
    };
    const checkCall = (node: CallExpression | NewExpression): void => {
      const name = origins.of(node.callee) ?? '';
      if (name === 'Date' && node.type === 'NewExpression') {
        if (node.arguments.length === 0) report(node, 'new Date()', 'clock.toDate()');
        return;
      }
      const [readsTime, fix] = CALLS.get(name) ?? [() => timers, TIMER_CALLS.get(name)];
      if (readsTime(node.arguments)) report(node, `${name.replace('luxon.', '')}()`, fix);
    };

    return {
      MemberExpression: (node) => checkReader(node, origins.of(node)),
      Property: (node) => {
        if (node.parent.type === 'ObjectPattern') checkReader(node, origins.ofProperty(node));
      },
      ImportSpecifier: (node) => checkReader(node, origins.of(node.local)),
      CallExpression: checkCall,
      NewExpression: checkCall,
    };
  },
};
