import type { Origins } from '../../origins.js';
import { type Syntax, asNode, calleeNameOf, isCall, lastNameOf, nodesIn } from '../../syntax.js';
import type { DataFlow } from './data-flow.js';

const SLEEPS =
  /^(set(Timeout|Interval|Immediate)|nextTick|timer|timeout|delay(Ms)?|backoff|(wait|poll)(Ms|(For|Until)\w*)?|sleep\w*|\w+Sleep)$/;

/** Which of one file's functions call each other, and which of them sleep. */
export class CallGraph {
  private readonly called = new Map<Syntax, Syntax[]>();

  constructor(
    private readonly flow: DataFlow,
    private readonly origins: Origins,
  ) {}

  /** The callees and the arguments of the calls in some code. */
  referencesIn(code: Syntax): Syntax[] {
    return [...nodesIn(code)]
      .filter(isCall)
      .flatMap((call) => [...(call.callee ? [call.callee] : []), ...(call.arguments ?? [])]);
  }

  /** The code itself, and the functions of this file that it may call. */
  codeRunBy(code: Syntax): Syntax[] {
    const reached = new Set([code]);
    for (const each of reached) for (const fn of this.functionsCalledBy(each)) reached.add(fn);
    return [...reached];
  }

  private functionsCalledBy(code: Syntax): Syntax[] {
    const called =
      this.called.get(code) ??
      this.referencesIn(code).flatMap((reference) => this.flow.functionsNamedBy(reference));
    this.called.set(code, called);
    return called;
  }

  /** Whether the code, or a function that it calls, waits on a real timer. */
  sleeps(code: Syntax): boolean {
    return this.codeRunBy(code).some((each) =>
      [...nodesIn(each)].some((node) => isCall(node) && this.isSleep(node)),
    );
  }

  isSleep(call: Syntax): boolean {
    const receiver = call.callee?.object && lastNameOf(call.callee.object);
    return SLEEPS.test(this.nameOf(call)) && !/clock$/i.test(receiver ?? '');
  }

  /** The callee's name, as its package exports it. */
  nameOf(call: Syntax): string {
    const origin = call.callee && this.origins.of(asNode(call.callee));
    return origin?.split('.').at(-1) ?? calleeNameOf(call);
  }
}
