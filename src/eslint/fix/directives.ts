import type { Syntax } from '../syntax.js';
import type { SourceText } from './source-text.js';

const DIRECTIVE =
  /^\s*(?:es|ox)lint-(disable-next-line|disable-line|disable|enable)(?:\s+(.*?))?\s*(?:--.*)?$/s;

/** Whether a comment disables the rule here. One fix covers the whole file, so it must skip the read. */
export function isSwitchedOff(source: SourceText, node: Syntax): boolean {
  const { line } = node.loc.start;
  let isOff = false;
  for (const { value, loc, range } of source.comments) {
    const [, kind, rules = ''] = DIRECTIVE.exec(value) ?? [];
    if (!kind || !(/^(--|$)/.test(rules) || rules.includes('no-ambient-time'))) continue;
    if (kind === 'disable-line' && loc.start.line === line) return true;
    if (kind === 'disable-next-line' && loc.end.line === line - 1) return true;
    if (!kind.endsWith('line') && range[0] < node.range[0]) isOff = kind === 'disable';
  }
  return isOff;
}
