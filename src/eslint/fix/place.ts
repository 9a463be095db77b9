import { type Syntax, ancestorsOf, calleeNameOf, isCall, isFunction } from '../syntax.js';
import { REASONS, type Reason } from './reasons.js';

/** The instance member whose `this` a read would use. */
export interface Place {
  readonly owner: Syntax;
  readonly member: Syntax;
}

/** The methods of Puppeteer, Playwright and WebDriver that send a function's text to a browser. */
const SENDS_TO_BROWSER =
  /^(evaluate(All|Handle|OnNewDocument)?|\$\$?eval|waitForFunction|addInitScript|execute(Async)?Script)$/;

function runsInBrowser(node: Syntax): boolean {
  return (
    isFunction(node) && isCall(node.parent) && SENDS_TO_BROWSER.test(calleeNameOf(node.parent))
  );
}

/** Returns a reason to leave the read if `this` is not an instance there. */
export function placeOf(read: Syntax): Place | Reason {
  const path = [read, ...ancestorsOf(read)];
  if (!path.some(({ type }) => type.startsWith('Class'))) return REASONS.notInjectable;
  for (const node of path.slice(0, -1)) {
    const { parent } = node;
    if (node.type === 'Decorator') return REASONS.decorator;
    if (runsInBrowser(node)) return REASONS.inBrowser;
    if (parent.type === 'ClassBody') {
      if (node.static || node.type === 'StaticBlock') return REASONS.staticMember;
      const [start = 0, end = 0] = node.value?.range ?? [];
      if (read.range[0] < start || read.range[1] > end) return REASONS.memberName;
      return { owner: parent.parent, member: node };
    }
    const hasOwnThis = node.type === 'FunctionExpression' || node.type === 'FunctionDeclaration';
    if (hasOwnThis && (parent.type !== 'MethodDefinition' || node.params?.[0]?.name === 'this')) {
      return REASONS.ownThis;
    }
  }
  return REASONS.notInjectable;
}
