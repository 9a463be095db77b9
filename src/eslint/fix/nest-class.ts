import type { Identifier } from 'estree';
import type { Origins } from '../origins.js';
import { type Edit, type Syntax, asNode, asSyntax, itemsOf } from '../syntax.js';
import { type BaseClasses, baseClassesOf } from './base-classes.js';
import type { Imports } from './imports.js';
import { type InjectedClock, findInjectedClock } from './injected-clock.js';
import { asLastParameter, asNewMember } from './injection.js';
import { isEagerField, isPassedUnbound, membersReached } from './members.js';
import type { Project } from './project/project.js';
import { REASONS, type Reason } from './reasons.js';
import { type SourceText, freeName } from './source-text.js';

const CLASS_DECORATORS =
  /^(Injectable|Controller|Resolver|WebSocketGateway|Catch|Processor|(Command|Query|Events)Handler)$/;
const NO_BASES: BaseClasses = { text: '', takesNoArguments: true };

/** A class with a read in it: whether it can be given a clock, and how. */
export class NestClass {
  private readonly members: Syntax[];
  private readonly ownConstructor: Syntax | undefined;
  private readonly injected: InjectedClock | undefined;
  private readonly bases: BaseClasses | undefined;
  private clockName: string | undefined;
  private isBuiltByHand: boolean | undefined;

  constructor(
    private readonly node: Syntax,
    private readonly source: SourceText,
    private readonly origins: Origins,
    private readonly project: Project,
  ) {
    this.members = itemsOf(node);
    this.ownConstructor = this.members.findLast(({ kind }) => kind === 'constructor');
    this.injected = findInjectedClock(this.members, this.ownConstructor, origins);
    this.bases = node.superClass ? baseClassesOf(node.superClass, origins, project) : NO_BASES;
    this.clockName = this.injected?.name;
  }

  /** Why a read in this member cannot safely use the clock, if it cannot. */
  reasonToLeave(member: Syntax, read: Syntax): Reason | undefined {
    const { node, injected, bases } = this;
    if (!this.isInjectable()) return REASONS.notInjectable;
    if (!bases) return REASONS.unknownBase;
    if (!injected?.isRequired && this.project.hasUnreadableUse(node.id?.name ?? ''))
      return REASONS.unreadableUse;
    if (injected?.mayBeAbsent) return REASONS.optionalClock;
    const reason = injected ? undefined : this.reasonNotToInject(bases);
    if (reason) return reason;
    if (this.mayRunEarly(member, read, bases)) return REASONS.runsEarly;
    if (isPassedUnbound(member, asSyntax(this.source.code.ast))) return REASONS.unbound;
    // Such an instance would get the system clock, which not even GlobalDateModule moves.
    this.isBuiltByHand ??= !injected?.isRequired && this.project.buildsByHand(node.id?.name ?? '');
    return this.isBuiltByHand ? REASONS.builtByHand : undefined;
  }

  /** The name of the member that holds the clock. The first call adds one, if there is none. */
  useClock(imports: Imports, edits: Edit[]): string {
    if (this.clockName !== undefined) return this.clockName;
    const { node, source, ownConstructor, bases = NO_BASES } = this;
    const written = source.namesIn(node);
    const name = freeName(
      'clock',
      'appClock',
      (each) => written.has(each) || new RegExp(`\\b${each}\\b(?!['"/])`).test(bases.text),
    );
    const type = imports.use('nestjs-clock', 'Clock');
    // Without @Inject, a subclass would inherit whatever token its base class has at that position.
    const token = node.superClass ? ` @${imports.use('@nestjs/common', 'Inject')}(${type})` : '';
    const optional = imports.use('@nestjs/common', 'Optional');
    const declaration = `@${optional}()${token} private readonly ${name}: ${type} = ${type}.system()`;

    if (ownConstructor) {
      edits.push(...asLastParameter(ownConstructor, declaration, source));
    } else if (bases.takesNoArguments) {
      const body = node.superClass ? '{ super(); }' : '{}';
      edits.push(asNewMember(node, `constructor(${declaration}) ${body}`, false, source));
    } else {
      // A constructor would have to repeat the base class's parameters.
      edits.push(asNewMember(node, `${declaration};`, true, source));
    }
    return (this.clockName = name);
  }

  private isInjectable(): boolean {
    const hasNestDecorator = this.decoratorsOf(this.node).some(
      ([from, name]) => from.startsWith('@nestjs/') && CLASS_DECORATORS.test(name),
    );
    // A provider needs no @Injectable() if its dependencies have @Inject() or @InjectRepository().
    const parameters = this.ownConstructor?.value?.params ?? [];
    const dependencies = parameters.length > 0 ? parameters : this.members;
    const hasInjection = dependencies
      .flatMap((dependency) => this.decoratorsOf(dependency))
      .some(
        ([from, name]) => /nest|^(\.|src\/|[@~]\/)/.test(from) && /^Inject([A-Z]|$)/.test(name),
      );
    return hasNestDecorator || hasInjection;
  }

  /** The package and the exported name of each imported decorator. */
  private decoratorsOf({ decorators = [] }: Syntax): [from: string, name: string][] {
    return decorators.flatMap(({ expression }): [string, string][] => {
      const callee = expression?.callee;
      const root = callee?.object ?? callee;
      if (root?.type !== 'Identifier') return [];
      const [from = '', name = ''] = this.origins.importOf(asNode(root) as Identifier) ?? [];
      return [[from, callee?.property?.name ?? name]];
    });
  }

  private reasonNotToInject(bases: BaseClasses): Reason | undefined {
    const { node, project, ownConstructor } = this;
    const name = node.id?.name ?? '';
    if (node.abstract || project.isUsedAs('extended', name)) return REASONS.subclassed;
    if (project.isUsedAs('implemented', name)) return REASONS.implemented;
    if (!ownConstructor && !bases.takesNoArguments && bases.text === '') {
      return REASONS.unknownBaseConstructor;
    }
    const isOverloaded = this.members.filter(({ kind }) => kind === 'constructor').length > 1;
    const last = ownConstructor?.value?.params?.at(-1);
    return isOverloaded || last?.type === 'RestElement' ? REASONS.fixedParameters : undefined;
  }

  /** Fields and base classes are set up before a constructor's parameters are stored. */
  private mayRunEarly(member: Syntax, read: Syntax, bases: BaseClasses): boolean {
    const { members, ownConstructor, injected } = this;
    const starts = members.filter(isEagerField);
    if (ownConstructor && injected?.isLate) starts.push(ownConstructor);
    const calledByBase = bases.text
      .replace(this.source.textOf(this.node), '')
      .match(/(?<=\bthis\.)[\w$]+/g);
    if (membersReached(members, starts, calledByBase ?? []).has(member)) return true;
    if (member !== ownConstructor) return false;
    const superCall = itemsOf(member.value).find(
      ({ expression }) => expression?.callee?.type === 'Super',
    );
    const body = member.value?.body as Syntax;
    const storedAt = this.node.superClass ? (superCall?.range[1] ?? Infinity) : body.range[0];
    return read.range[0] < storedAt;
  }
}
