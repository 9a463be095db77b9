import type { Rule } from 'eslint';
import type { CallExpression, NewExpression, Node } from 'estree';
import { type Read, planFix } from './fix/plan.js';
import { REASONS, type Reason } from './fix/reasons.js';
import { Origins, keyName } from './origins.js';
import {
  CALLS,
  DATE_FNS,
  METHODS,
  NEW_DATE,
  READERS,
  type ReadKind,
  TEMPORAL_NOW,
  TIMER_CALLS,
  TIMER_READERS,
} from './reads.js';
import { asNode, asSyntax } from './syntax.js';

interface Options {
  readonly timers?: boolean;
  readonly fix?: boolean;
}

const AMBIENT = '{{name}} uses real time, which a test cannot move. Inject Clock and use {{fix}}.';
const LEFT = `${AMBIENT} It is left as it is, since {{cause}}. To fix it by hand, {{remedy}}.`;

function messageIdOf(reason: Reason | undefined): string {
  if (reason === undefined) return 'ambient';
  // With GlobalDateModule, a real wait would never end either.
  return reason === REASONS.realWait ? 'realWait' : 'unfixed';
}

export const noAmbientTime: Rule.RuleModule = {
  meta: {
    type: 'problem',
    fixable: 'code',
    docs: { description: "Read time from the injected Clock, not from the machine's" },
    messages: {
      ambient: AMBIENT,
      unfixed: `${LEFT} In tests, GlobalDateModule can move Date.`,
      realWait: LEFT,
    },
    schema: [
      {
        type: 'object',
        properties: { timers: { type: 'boolean' }, fix: { type: 'boolean' } },
        additionalProperties: false,
      },
    ],
  },

  create(context) {
    if (!(context as Partial<Rule.RuleContext>).sourceCode) {
      throw new Error(
        'nestjs-clock/eslint needs ESLint 8.40 or later, and this ESLint is older. Upgrade it: npm install --save-dev eslint@8',
      );
    }
    const [{ timers = false, fix = false } = {}] = context.options as [Options?];
    const origins = new Origins(context.sourceCode);
    const reads: Read[] = [];

    const note = (node: Node, name: string, kind: ReadKind | undefined): void => {
      const shown = name.replace(/^(luxon|date-fns|rxjs|timers\/promises)\./, '');
      if (kind) reads.push({ node: asSyntax(node), name: shown, kind });
    };
    const checkReader = (node: Rule.Node, name = ''): void => {
      const { parent } = node;
      const kind = READERS.get(name) ?? (timers ? TIMER_READERS.get(name) : undefined);
      const method =
        name === 'Temporal.Now' &&
        parent?.type === 'MemberExpression' &&
        keyName(parent.property, parent.computed);
      note(node, name, kind && { ...kind, advice: TEMPORAL_NOW.get(method || '') ?? kind.advice });
    };
    const checkMethod = (node: CallExpression): void => {
      const { callee } = node;
      if (callee.type !== 'MemberExpression') return;
      const method = keyName(callee.property, callee.computed);
      if (!method?.endsWith('Now')) return;
      note(
        node,
        `${method}()`,
        METHODS.get(`${origins.libraryOfValue(callee.object) ?? ''}.${method}`),
      );
    };
    const checkCall = (node: CallExpression | NewExpression): void => {
      const name = origins.of(node.callee) ?? '';
      if (name === 'Date' && node.type === 'NewExpression') {
        if (node.arguments.length === 0) note(node, 'new Date()', NEW_DATE);
        return;
      }
      const kind = CALLS.get(name) ?? (timers ? TIMER_CALLS.get(name) : undefined);
      if (kind?.when?.(node.arguments) ?? true) note(node, `${name}()`, kind);
      checkMethod(node);
      for (const argument of node.arguments) {
        const passed = origins.of(argument) ?? '';
        note(argument, passed, DATE_FNS.get(passed));
      }
    };

    const report = (): void => {
      const plan = fix && reads.length > 0 ? planFix(reads, context, origins) : undefined;
      for (const read of reads) {
        const reason = plan?.reasons.get(read);
        const edit = reason === undefined ? plan?.edit : undefined;
        context.report({
          node: asNode(read.node),
          messageId: messageIdOf(reason),
          data: { name: read.name, fix: read.kind.advice, ...reason },
          fix: edit && ((fixer) => fixer.replaceTextRange([edit[0], edit[1]], edit[2])),
        });
      }
    };

    return {
      MemberExpression: (node) => checkReader(node, origins.of(node)),
      Property: (node) => {
        if (node.parent.type === 'ObjectPattern') checkReader(node, origins.ofProperty(node));
      },
      ImportSpecifier: (node) => checkReader(node, origins.of(node.local)),
      CallExpression: checkCall,
      NewExpression: checkCall,
      'Program:exit': report,
    };
  },
};
