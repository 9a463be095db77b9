import type { Rule } from 'eslint';
import type { Origins } from '../origins.js';
import type { ReadKind } from '../reads.js';
import type { Rewriting } from '../rewrites.js';
import { type Edit, type Syntax, asSyntax } from '../syntax.js';
import { isSwitchedOff } from './directives.js';
import { Imports } from './imports.js';
import { NestClass } from './nest-class.js';
import { placeOf } from './place.js';
import { Project } from './project/project.js';
import { REASONS, type Reason } from './reasons.js';
import { SourceText } from './source-text.js';
import { RealWaits } from './waits/real-waits.js';

/** One place where the code reads the machine's time. */
export interface Read {
  readonly node: Syntax;
  readonly name: string;
  readonly kind: ReadKind;
}

interface Plan {
  /** One for the whole file, since its reads share a constructor and imports. */
  readonly edit: Edit | undefined;
  /** The reads that the edit leaves unchanged, and why. */
  readonly reasons: ReadonlyMap<Read, Reason>;
}

export function planFix(reads: readonly Read[], context: Rule.RuleContext, origins: Origins): Plan {
  const source = new SourceText(context.sourceCode);
  const imports = new Imports(source);
  const project = new Project(context);
  const classes = new Map<Syntax, NestClass>();
  const reasons = new Map<Read, Reason>();
  const edits: Edit[] = [];
  const nodes = new Set(reads.map(({ node }) => node));
  const inWaits = new RealWaits(
    asSyntax(context.sourceCode.ast),
    nodes,
    origins,
    project,
  ).readsToLeave();

  const rewrite = ({ node, kind }: Read): Reason | undefined => {
    if (isSwitchedOff(source, node)) return REASONS.switchedOff;
    if (inWaits.has(node)) return REASONS.realWait;
    if (/\.[cm]?jsx?$/.test(context.filename)) return REASONS.javaScript;
    const place = placeOf(node);
    if ('cause' in place) return place;
    const owner = classes.get(place.owner) ?? new NestClass(place.owner, source, origins, project);
    classes.set(place.owner, owner);
    const reason = owner.reasonToLeave(place.member, node);
    if (reason) return reason;
    const write = kind.rewrite?.(node);
    if (!write) return REASONS.noRewrite;
    const to: Rewriting = {
      clock: `this.${owner.useClock(imports, edits)}`,
      textOf: (part) => source.textOf(part),
      rangeOfArgument: (argument) => source.rangeOfArgument(argument),
      imported: (from, name) => imports.use(from, name),
      drop: (reference) => imports.drop(reference),
    };
    edits.push(...write(to));
    return undefined;
  };

  for (const read of reads) {
    const reason = rewrite(read);
    if (reason !== undefined) reasons.set(read, reason);
  }
  return {
    reasons,
    edit: edits.length > 0 ? source.merge([...imports.edits(), ...edits]) : undefined,
  };
}
