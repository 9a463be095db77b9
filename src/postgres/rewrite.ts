// Puts a definition on the clock, in a way that `sql/restore.ts` can undo from the text alone.
import type { Definition } from './sql/definitions.js';
import { type Edit, findTimeReads, mentionsTime } from './time-reads.js';

export interface Rewrite {
  /** `undefined` if there is nothing to change. */
  readonly rewritten: Definition | undefined;
  /** Why some of it may stay on real time. */
  readonly doubts: readonly string[];
}

export function rewrite(definition: Definition): Rewrite {
  const { script, source, language, ambiguous } = definition;
  const isSql = language === 'sql' || language === 'plpgsql';
  const inScript = findTimeReads(script);
  const inSource = findTimeReads(isSql ? (source ?? '') : '', ambiguous ?? []);
  const doubts = [...inScript.doubts, ...inSource.doubts];
  if (!isSql && mentionsTime(source ?? '')) doubts.push('it is not written in SQL or PL/pgSQL');
  if (inScript.edits.length + inSource.edits.length === 0) return { rewritten: undefined, doubts };
  const rewritten = {
    ...definition,
    script: apply(script, inScript.edits, ({ text }) => text),
    source: source === null ? null : apply(source, inSource.edits, keepingOriginal),
  };
  return { rewritten, doubts };
}

/** The server stores a function's body as it was typed, so a comment keeps the exact spelling. */
function keepingOriginal({ text }: Edit, original: string): string {
  return `/*nestjs_clock:${original}*/${text}/*nestjs_clock*/`;
}

function apply(
  sql: string,
  edits: readonly Edit[],
  write: (edit: Edit, original: string) => string,
): string {
  let result = '';
  let position = 0;
  for (const edit of edits) {
    result += sql.slice(position, edit.start) + write(edit, sql.slice(edit.start, edit.end));
    position = edit.end;
  }
  return result + sql.slice(position);
}
