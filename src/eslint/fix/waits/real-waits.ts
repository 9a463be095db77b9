// A test clock is paused while real timers run. A wait that sleeps in real time and checks its
// deadline on that clock never ends, so the fix must leave the reads that such a wait depends on.
import type { Origins } from '../../origins.js';
import { type Syntax, asNode, isFunction, lastNameOf, nodesIn } from '../../syntax.js';
import {
  exitsOf,
  guardsOf,
  isCaught,
  isLoop,
  isWithin,
  ownNodesOf,
  resultsOf,
} from './control-flow.js';
import { DataFlow, MUTATORS } from './data-flow.js';

const SLEEPS =
  /^(set(Timeout|Interval|Immediate)|nextTick|timer|timeout|delay(Ms)?|backoff|(wait|poll)(Ms|(For|Until)\w*)?|sleep\w*|\w+Sleep)$/;
/** Functions that call a callback again and again, until its result tells them to stop. */
const POLLERS = /^(p?(wait|poll|retry|repeat)([A-Z]\w*)?|until|(take|skip)While|(do)?whilst)$/i;
const ENDS_INTERVAL = /^(clearInterval|deleteInterval|res(olve)?|rej(ect)?|done|abort|complete)$/;
const COMPARES = /^([<>]=?|-|diff\w*|is(Before|After|SameOr\w+)|compare\w*|since|until)$/;

const calleeNameOf = ({ callee }: Syntax): string => (callee && lastNameOf(callee)) ?? '';
const isCall = ({ type }: Syntax): boolean => type === 'CallExpression';

/** The parts of `a && b`, each of which can end a loop. */
function conjunctsOf(test: Syntax | null | undefined): Syntax[] {
  if (test?.operator === '&&') return [...conjunctsOf(test.left), ...conjunctsOf(test.right)];
  return test ? [test] : [];
}

/** Finds the loops, timers and polls of one file whose end depends on real time passing. */
export class RealWaits {
  private readonly nodes: Syntax[];
  private readonly flow: DataFlow;
  private readonly called = new Map<Syntax, Syntax[]>();

  constructor(
    program: Syntax,
    private readonly reads: ReadonlySet<Syntax>,
    private readonly origins: Origins,
  ) {
    this.nodes = [...nodesIn(program)];
    this.flow = new DataFlow(this.nodes, reads, origins);
  }

  /**
   * The reads that must stay on real time.
   * @param isPolledElsewhere Whether a loop in another file waits on this method's result.
   */
  readsToLeave(isPolledElsewhere: (method: Syntax) => boolean): Set<Syntax> {
    const left = new Set(
      this.nodes.flatMap((node) => {
        if (isLoop(node)) return this.readsOfLoop(node);
        if (isCall(node)) return this.readsOfCall(node);
        if (!isFunction(node)) return [];
        const isPolled = node.parent.key !== undefined && isPolledElsewhere(node.parent);
        return isPolled ? this.flow.readsBehind([node]) : this.readsOfRecursion(node);
      }),
    );
    if (left.size === 0) return left;
    // Two times that are compared must come from one clock.
    const comparisons = this.nodes
      .filter((node) => COMPARES.test(node.operator ?? calleeNameOf(node)))
      .map((node) => this.flow.readsBehind([node]));
    for (const read of left) {
      for (const other of comparisons.filter((each) => each.includes(read)).flat()) left.add(other);
    }
    return left;
  }

  private readsOfLoop(loop: Syntax): Syntax[] {
    const tests = conjunctsOf(loop.test);
    const exitGuards = exitsOf(loop).flatMap((exit) => guardsOf(exit, loop));
    const all = [...tests, ...exitGuards];
    const conditions = all.filter((condition) => !this.isCounter(condition, loop));
    const sleeps = this.sleeps(loop);
    const isOverCollection = /^For(Of|In)/.test(loop.type) && !loop.await;
    const endsByItself = isOverCollection || conditions.length < all.length;

    if (sleeps && !isOverCollection) {
      return this.flow.readsBehind([...conditions, ...this.guardsOfThrowsCalledBy(loop)], true);
    }
    return conditions.flatMap((condition) => {
      const reads = this.flow.readsBehind([condition]);
      if (endsByItself || loop.await) return this.isTimeBudget(condition, loop) ? reads : [];
      const repeated = this.codeRunBy(loop);
      const isReadAgain = reads.some((read) => repeated.some((code) => isWithin(read, code)));
      return isReadAgain ? reads : [];
    });
  }

  /** A real timer's length, or the condition of a callback that is called repeatedly. */
  private readsOfCall(call: Syntax): Syntax[] {
    const name = this.nameOf(call);
    const args = call.arguments ?? [];
    const callbacks = args.flatMap((argument) => this.flow.functionsNamedBy(argument));
    const conditions: Syntax[] = [];
    if (this.isSleep(call)) {
      conditions.push(...args.filter((each) => this.flow.functionsNamedBy(each).length === 0));
    }
    if (POLLERS.test(name)) {
      const options = args.flatMap((argument) => argument.properties ?? []);
      const hooks = options.flatMap(({ value }) => this.flow.functionsNamedBy(value ?? undefined));
      for (const fn of [...callbacks, ...hooks]) {
        conditions.push(
          ...resultsOf(fn).filter((result) => !this.isWork(result)),
          ...this.guardsOfThrows(fn),
        );
      }
    }
    if (name === 'setInterval') {
      for (const fn of callbacks.flatMap((callback) => this.codeRunBy(callback))) {
        const ends = ownNodesOf(fn).filter((node) => ENDS_INTERVAL.test(calleeNameOf(node)));
        conditions.push(...ends.flatMap((end) => guardsOf(end, fn)));
      }
    }
    return this.flow.readsBehind(conditions);
  }

  /** A function that sleeps and then calls itself, or that schedules itself, is a loop too. */
  private readsOfRecursion(fn: Syntax): Syntax[] {
    const repeats = this.referencesIn(fn).filter((reference) =>
      this.flow
        .functionsNamedBy(reference)
        .some((next) => this.codeRunBy(next).includes(fn) && !(isWithin(next, fn) && next !== fn)),
    );
    const guards = repeats.flatMap((repeat) => guardsOf(repeat, fn));
    const reads = this.flow.readsBehind(guards);
    const comparesTwoReads = Boolean(fn.async) && reads.length > 1;
    return reads.length > 0 && (comparesTwoReads || this.sleeps(fn)) ? reads : [];
  }

  /** As in `day < new Date()`, where each round moves `day`: it is met on a paused clock too. */
  private isCounter(condition: Syntax, loop: Syntax): boolean {
    const parts = [...nodesIn(condition)];
    if (parts.some(({ operator = '' }) => ['||', '&&', '+', '-'].includes(operator))) return false;
    const names = new Set(
      parts.filter(({ type }) => type === 'Identifier').map(({ name }) => name),
    );
    return ownNodesOf(loop).some((step) => {
      const isMutation =
        MUTATORS.test(calleeNameOf(step)) && step.parent.type !== 'MemberExpression';
      const isAssignment = /^(Update|Assignment)Expression$/.test(step.type);
      const target = isMutation
        ? step.callee?.object
        : isAssignment && (step.left ?? step.argument);
      const name = target ? lastNameOf(target) : undefined;
      if (name === undefined || !names.has(name) || !this.runsEachRound(step, loop)) return false;
      const operands = step.right ? [step.right] : (step.arguments ?? []);
      const usesOldValue =
        step.operator !== '=' ||
        operands.some((operand) => [...nodesIn(operand)].some((node) => node.name === name));
      return (
        usesOldValue &&
        !this.flow.readsBehind(operands).some((read) => isWithin(read, loop.body as Syntax))
      );
    });
  }

  private runsEachRound(step: Syntax, loop: Syntax): boolean {
    return !guardsOf(step, loop).some(
      (guard) => isWithin(step, guard.parent) && guard.parent.type === 'IfStatement',
    );
  }

  /** As in `Date.now() - start > 200`, where `start` was read before the loop. */
  private isTimeBudget(condition: Syntax, loop: Syntax): boolean {
    const variables = [...nodesIn(condition)].filter(
      ({ type, parent }) =>
        type === 'Identifier' &&
        (parent.type !== 'MemberExpression' || parent.parent.callee === parent),
    );
    const isReadBefore = this.flow.readsBehind(variables).some((read) => !isWithin(read, loop));
    return isReadBefore && this.flow.readsBehind([condition]).some((read) => isWithin(read, loop));
  }

  /** As in `retry(() => this.api.send(new Date()))`, where the time is data and no condition. */
  private isWork(result: Syntax): boolean {
    const isLibraryCall = result.callee?.object?.object?.type === 'ThisExpression';
    return isLibraryCall && !this.reads.has(result) && !COMPARES.test(calleeNameOf(result));
  }

  private guardsOfThrows(fn: Syntax): Syntax[] {
    return ownNodesOf(fn)
      .filter(({ type }) => type === 'ThrowStatement')
      .flatMap((exit) => guardsOf(exit, fn));
  }

  /** As in `this.throwIfLate(deadline)`. */
  private guardsOfThrowsCalledBy(loop: Syntax): Syntax[] {
    return ownNodesOf(loop)
      .filter((node) => isCall(node) && !isCaught(node, loop))
      .flatMap(({ callee }) => this.flow.functionsNamedBy(callee))
      .filter((fn) => !fn.async)
      .flatMap((fn) => this.guardsOfThrows(fn));
  }

  /** The callees and the arguments of the calls in some code. */
  private referencesIn(code: Syntax): Syntax[] {
    return [...nodesIn(code)]
      .filter(isCall)
      .flatMap((call) => [...(call.callee ? [call.callee] : []), ...(call.arguments ?? [])]);
  }

  /** The code itself, and the functions of this file that it may call. */
  private codeRunBy(code: Syntax): Syntax[] {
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

  private sleeps(code: Syntax): boolean {
    return this.codeRunBy(code).some((each) =>
      [...nodesIn(each)].some((node) => isCall(node) && this.isSleep(node)),
    );
  }

  private isSleep(call: Syntax): boolean {
    const receiver = call.callee?.object && lastNameOf(call.callee.object);
    return SLEEPS.test(this.nameOf(call)) && !/clock$/i.test(receiver ?? '');
  }

  /** The callee's name, as its package exports it. */
  private nameOf(call: Syntax): string {
    const origin = call.callee && this.origins.of(asNode(call.callee));
    return origin?.split('.').at(-1) ?? calleeNameOf(call);
  }
}
