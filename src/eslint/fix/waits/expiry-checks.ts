// A deadline stops the repeats once enough time has passed. An expiry check, such as
// `if (Date.now() < expiresAt) return token`, stops them only before that. So nothing waits for it.
import { type Syntax, calleeNameOf, isCall } from '../../syntax.js';
import { exitsOf, isWithin, resultsOf } from './control-flow.js';
import type { DataFlow } from './data-flow.js';

/** How a value changes as time passes. A condition that rises turns from false to true. */
type Trend = 'rises' | 'falls' | 'steady' | 'unknown';

const MAX_DEPTH = 20;
const KEEPS_TREND = /^(getTime|valueOf|unix|toMillis|floor|ceil|round|trunc|Number|Boolean)$/;

function opposite(trend: Trend): Trend {
  if (trend === 'rises') return 'falls';
  return trend === 'falls' ? 'rises' : trend;
}

function together(first: Trend, second: Trend): Trend {
  if (first === 'steady') return second;
  return second === 'steady' || second === first ? first : 'unknown';
}

/** Tells the conditions that passing time can only turn towards another round. */
export class ExpiryChecks {
  constructor(
    private readonly flow: DataFlow,
    private readonly reads: ReadonlySet<Syntax>,
  ) {}

  /** For a guard of the call with which a function repeats itself. */
  isBefore(repeat: Syntax, guard: Syntax, fn: Syntax): boolean {
    const { type, consequent, alternate } = guard.parent;
    if (type !== 'IfStatement' || !consequent) return false;
    const trend = this.trendOf(guard, fn, 0);
    if (isWithin(repeat, consequent)) return !alternate && trend === 'rises';
    return (
      (!alternate || isWithin(repeat, alternate)) && trend === 'falls' && endsInExit(consequent)
    );
  }

  /** For a guard of one of a loop's exits. */
  isInLoop(guard: Syntax, loop: Syntax): boolean {
    const { type, consequent, alternate } = guard.parent;
    if (type !== 'IfStatement' || !consequent || alternate) return false;
    const leaves = exitsOf(loop).includes(lastStatementOf(consequent));
    return leaves && this.trendOf(guard, loop, 0) === 'falls';
  }

  /** @param round The code that is repeated. What is read outside it stays the same. */
  private trendOf(node: Syntax | null | undefined, round: Syntax, depth: number): Trend {
    if (!node || depth > MAX_DEPTH) return 'unknown';
    if (this.flow.readsBehind([node], true).length === 0) return 'steady';
    const of = (part: Syntax | null | undefined): Trend => this.trendOf(part, round, depth + 1);
    if (isCall(node)) return this.trendOfCall(node, of, depth);
    if (this.reads.has(node)) return 'rises';
    if (node.type === 'MemberExpression') {
      const isStored = node.object?.callee === undefined && !this.isRefreshed(node);
      return isStored ? 'steady' : 'unknown';
    }
    if (node.type === 'Identifier') {
      const [value, ...others] = this.flow.valuesOfVariable(node);
      return value && others.length === 0 && isWithin(value, round) ? of(value) : 'unknown';
    }
    switch (node.operator) {
      case '!':
        return opposite(of(node.argument));
      case '&&':
      case '||':
      case '+':
        return together(of(node.left), of(node.right));
      case '>':
      case '>=':
      case '-':
        return together(of(node.left), opposite(of(node.right)));
      case '<':
      case '<=':
        return together(opposite(of(node.left)), of(node.right));
      case '*':
      case '/':
        return node.right?.type === 'Literal' ? of(node.left) : 'unknown';
      default:
        return of(node.expression);
    }
  }

  /** A getter reads the time anew at each use. */
  private isRefreshed(member: Syntax): boolean {
    return this.flow.functionsNamedBy(member).length > 0;
  }

  private trendOfCall(call: Syntax, of: (part: Syntax | undefined) => Trend, depth: number): Trend {
    const { callee } = call;
    const args = call.arguments ?? [];
    const name = calleeNameOf(call);
    if (callee && this.reads.has(callee)) return 'rises';
    if (this.reads.has(call)) {
      if (name === 'isPast') return together('rises', opposite(of(args[0])));
      if (name === 'isFuture') return together('falls', of(args[0]));
      return /^(moment|dayjs|now|utc)$/.test(name) ? 'rises' : 'unknown';
    }
    if (KEEPS_TREND.test(name)) return of(args[0] ?? callee?.object);
    const [first, second] = args.length === 1 ? [callee?.object, args[0]] : args;
    if (name === 'isAfter') return together(of(first), opposite(of(second)));
    if (name === 'isBefore') return together(opposite(of(first)), of(second));
    const [fn, ...others] = this.flow.functionsNamedBy(callee);
    if (!fn || others.length > 0) return 'unknown';
    const [result, ...otherResults] = resultsOf(fn);
    return otherResults.length === 0 ? this.trendOf(result, fn, depth + 1) : 'unknown';
  }
}

function lastStatementOf(branch: Syntax): Syntax {
  return branch.type === 'BlockStatement' ? ((branch.body as Syntax[]).at(-1) ?? branch) : branch;
}

function endsInExit(branch: Syntax): boolean {
  return /^(Return|Throw)Statement$/.test(lastStatementOf(branch).type);
}
