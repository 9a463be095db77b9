// A test clock is paused while real timers run. A wait that sleeps in real time and checks its
// deadline on that clock never ends, so the fix must leave the reads that such a wait depends on.
import type { Origins } from '../../origins.js';
import type { Project } from '../project/project.js';
import { CallGraph } from './call-graph.js';
import { isCounter, isTimeBudget } from './loop-conditions.js';
import {
  type Syntax,
  calleeNameOf,
  isCall,
  isFunction,
  lastNameOf,
  nodesIn,
} from '../../syntax.js';
import {
  exitsOf,
  guardsOf,
  isCaught,
  isLoop,
  isWithin,
  ownNodesOf,
  resultsOf,
} from './control-flow.js';
import { DataFlow } from './data-flow.js';
import { ExpiryChecks } from './expiry-checks.js';

/** Functions that call a callback again and again, until its result tells them to stop. */
const POLLERS = /^(p?(wait|poll|retry|repeat)([A-Z]\w*)?|until|(take|skip)While|(do)?whilst)$/i;
const ENDS_INTERVAL = /^(clearInterval|deleteInterval|res(olve)?|rej(ect)?|done|abort|complete)$/;
const COMPARES = /^([<>]=?|-|diff\w*|is(Before|After|SameOr\w+)|compare\w*|since|until)$/;

/** The parts of `a && b`, each of which can end a loop. */
function conjunctsOf(test: Syntax | null | undefined): Syntax[] {
  if (test?.operator === '&&') return [...conjunctsOf(test.left), ...conjunctsOf(test.right)];
  return test ? [test] : [];
}

/** Finds the loops, timers and polls of one file whose end depends on real time passing. */
export class RealWaits {
  private readonly nodes: Syntax[];
  private readonly flow: DataFlow;
  private readonly calls: CallGraph;
  private readonly expiry: ExpiryChecks;

  constructor(
    program: Syntax,
    private readonly reads: ReadonlySet<Syntax>,
    origins: Origins,
    private readonly project: Project,
  ) {
    this.nodes = [...nodesIn(program)];
    this.flow = new DataFlow(this.nodes, reads, origins);
    this.calls = new CallGraph(this.flow, origins);
    this.expiry = new ExpiryChecks(this.flow, reads);
  }

  /** The reads that must stay on real time. */
  readsToLeave(): Set<Syntax> {
    const left = new Set(
      this.nodes.flatMap((node) => {
        if (isLoop(node)) return this.readsOfLoop(node);
        if (isCall(node)) return this.readsOfCall(node);
        if (!isFunction(node)) return [];
        const { parent } = node;
        const isPolled =
          parent.key &&
          this.project.pollsElsewhere(parent.parent.parent.id?.name, lastNameOf(parent));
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
    const exitGuards = exitsOf(loop)
      .flatMap((exit) => guardsOf(exit, loop))
      .filter((guard) => !this.expiry.isInLoop(guard, loop));
    const all = [...tests, ...exitGuards];
    const conditions = all.filter((condition) => !isCounter(condition, loop, this.flow));
    const sleeps = this.calls.sleeps(loop);
    const isOverCollection = /^For(Of|In)/.test(loop.type) && !loop.await;
    const endsByItself = isOverCollection || conditions.length < all.length;

    if (sleeps && !isOverCollection) {
      return this.flow.readsBehind([...conditions, ...this.guardsOfThrowsCalledBy(loop)], true);
    }
    return conditions.flatMap((condition) => {
      const reads = this.flow.readsBehind([condition]);
      if (endsByItself || loop.await) return isTimeBudget(condition, loop, this.flow) ? reads : [];
      const repeated = this.calls.codeRunBy(loop);
      const isReadAgain = reads.some((read) => repeated.some((code) => isWithin(read, code)));
      return isReadAgain ? reads : [];
    });
  }

  /** A real timer's length, or the condition of a callback that is called repeatedly. */
  private readsOfCall(call: Syntax): Syntax[] {
    const name = this.calls.nameOf(call);
    const args = call.arguments ?? [];
    const callbacks = args.flatMap((argument) => this.flow.functionsNamedBy(argument));
    const conditions: Syntax[] = [];
    if (this.calls.isSleep(call) || this.project.waitsForArgument(name)) {
      conditions.push(...args.filter((each) => this.flow.functionsNamedBy(each).length === 0));
    }
    if (POLLERS.test(name)) {
      const options = args.flatMap((argument) => argument.properties ?? []);
      const hooks = options.flatMap(({ value }) => this.flow.functionsNamedBy(value ?? undefined));
      for (const fn of [...callbacks, ...hooks]) {
        conditions.push(
          ...resultsOf(fn).filter((result) => !this.passesTimeAsData(result)),
          ...this.guardsOfThrows(fn),
        );
      }
    }
    if (name === 'setInterval') {
      for (const fn of callbacks.flatMap((callback) => this.calls.codeRunBy(callback))) {
        const ends = ownNodesOf(fn).filter((node) => ENDS_INTERVAL.test(calleeNameOf(node)));
        conditions.push(...ends.flatMap((end) => guardsOf(end, fn)));
      }
    }
    return this.flow.readsBehind(conditions);
  }

  /** A function that sleeps and then calls itself, or that schedules itself, is a loop too. */
  private readsOfRecursion(fn: Syntax): Syntax[] {
    const isNested = (other: Syntax): boolean => other !== fn && isWithin(other, fn);
    const leadsBack = (next: Syntax): boolean =>
      !isNested(next) && this.calls.codeRunBy(next).includes(fn);
    const repeats = this.calls
      .referencesIn(fn)
      .filter((reference) => this.flow.functionsNamedBy(reference).some(leadsBack));
    const guards = repeats.flatMap((repeat) =>
      guardsOf(repeat, fn).filter((guard) => !this.expiry.isBefore(repeat, guard, fn)),
    );
    const reads = this.flow.readsBehind(guards);
    const comparesTwoReads = Boolean(fn.async) && reads.length > 1;
    return reads.length > 0 && (comparesTwoReads || this.calls.sleeps(fn)) ? reads : [];
  }

  /** As in `retry(() => this.api.send(new Date()))`, where the time decides nothing. */
  private passesTimeAsData(result: Syntax): boolean {
    const callsDependency = result.callee?.object?.object?.type === 'ThisExpression';
    return callsDependency && !this.reads.has(result) && !COMPARES.test(calleeNameOf(result));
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
}
