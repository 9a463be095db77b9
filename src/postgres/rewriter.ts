import { ClockConfigError } from '../values/errors.js';
import { type Connection, LONG_REPLY_MILLIS } from './connection.js';
import { rewrite } from './rewrite.js';
import { type Definition, MAYBE_ON_REAL_TIME } from './sql/definitions.js';

interface Change {
  readonly original: Definition;
  readonly rewritten: Definition;
}

/** The most common definition by far, and one that is known to come back as it was. */
const PLAIN_DEFAULT = /^ALTER TABLE .* SET DEFAULT (now\(\)|[A-Z_]+(\(\d\))?)$/;

/** A migration may bind to the clock by itself. That must be restored, whatever a trial shows. */
const ALREADY_BOUND = /nestjs_clock\.(?!_was_valid)/;

const AS_JSON = `select json_agg(found) as list from (${MAYBE_ON_REAL_TIME}) found`;

/** Puts a database's definitions on the clock, inside the caller's transaction. */
export class Rewriter {
  /** What reads the time and stays real, each with its reason, as of the last look. */
  leftReal: string[] = [];
  /** The text of each definition that failed its trial, by name. */
  private readonly irreversible = new Map<string, string>();

  constructor(
    private readonly connection: Connection,
    private readonly address: string,
  ) {}

  /** Changes nothing, and needs no schema of ours. */
  async checkRights(): Promise<void> {
    this.plan(await this.read(`${AS_JSON} where not is_owned`));
  }

  /** Returns whether it changed anything. */
  async putOnClock(): Promise<boolean> {
    const seen = this.plan(await this.read()).map(({ original }) => original);
    if (seen.length === 0) return false;
    await this.call('_lock_all', seen, 'name', 'lock');

    // A migration may have come first, so only what is read under its lock is written back.
    const held = new Set(seen.map(({ lock }) => lock));
    const definitions = await this.read();
    const planHeld = (): Change[] =>
      this.plan(definitions).filter(({ original }) => held.has(original.lock));
    await this.tryOut(planHeld().filter(({ original }) => needsTrial(original)));
    await this.redefine(planHeld());
    return true;
  }

  private plan(definitions: readonly Definition[]): Change[] {
    const changes: Change[] = [];
    const foreign: string[] = [];
    this.leftReal = [];
    for (const original of definitions) {
      const { rewritten, doubts } = rewrite(original);
      const obstacle = this.obstacleOf(original);
      const reasons = rewritten && obstacle ? [obstacle] : [...new Set(doubts)];
      if (reasons.length > 0) this.leftReal.push(`${original.name} (${reasons.join(', and ')})`);
      if (!rewritten || obstacle) continue;
      if (original.is_owned) changes.push({ original, rewritten });
      else foreign.push(original.name);
    }
    if (foreign.length > 0) {
      throw new ClockConfigError(
        `PostgreSQL at ${this.address} cannot follow the clock, since this role does not own: ` +
          `${foreign.join(', ')}. Connect as their owner, or as a member of that role.`,
      );
    }
    return changes;
  }

  private obstacleOf(definition: Definition): string | null {
    const isIrreversible = this.irreversible.get(definition.name) === textOf(definition);
    return isIrreversible ? 'it could not be restored exactly' : definition.obstacle;
  }

  /** Makes the changes and restores them, to learn which would leave a trace. None is kept. */
  private async tryOut(changes: readonly Change[]): Promise<void> {
    if (changes.length === 0) return;
    const originals = changes.map(({ original }) => original);
    await this.connection.query('savepoint trial');
    await this.redefine(changes);
    await this.call('_restore', originals, 'name');
    const restored = new Map((await this.read()).map((each) => [each.name, textOf(each)]));
    await this.connection.query('rollback to trial');
    for (const original of originals) {
      const text = textOf(original);
      if (restored.get(original.name) !== text) this.irreversible.set(original.name, text);
    }
  }

  private async redefine(changes: readonly Change[]): Promise<void> {
    const definitions = changes.map(({ rewritten }) => rewritten);
    await this.call('_redefine', definitions, 'name', 'script', 'source');
  }

  private async read(text = AS_JSON): Promise<Definition[]> {
    const name = text === AS_JSON ? 'definitions' : undefined;
    const [row] = await this.connection.query({ name, text }, LONG_REPLY_MILLIS);
    return JSON.parse(row?.list ?? '[]') as Definition[];
  }

  /** Calls a stored function with one array for each field. */
  private async call(
    name: string,
    definitions: readonly Definition[],
    ...fields: (keyof Definition)[]
  ): Promise<void> {
    const values = fields.map((field) => definitions.map((definition) => definition[field]));
    const parameters = fields.map((_, index) => `$${index + 1}`).join(', ');
    const text = `select nestjs_clock.${name}(${parameters})`;
    await this.connection.query({ text, values }, LONG_REPLY_MILLIS);
  }
}

function textOf({ script, source }: Definition): string {
  return script + (source ?? '');
}

function needsTrial(definition: Definition): boolean {
  return !PLAIN_DEFAULT.test(definition.script) && !ALREADY_BOUND.test(textOf(definition));
}
