import type { Linter, Rule } from 'eslint';
import { noAmbientTime } from './no-ambient-time.js';

// Also exported by name, so that what require() gives is itself the plugin.

/** Names the plugin, which oxlint uses as the rules' prefix. */
export const meta: { name: string } = { name: 'nestjs-clock' };

/** The plugin's one rule. */
export const rules: Record<'no-ambient-time', Rule.RuleModule> = {
  'no-ambient-time': noAmbientTime,
};

/** `recommended` is a flat config that makes the rule an error. */
export const configs: { recommended: Linter.Config } = {
  recommended: {
    name: 'nestjs-clock/recommended',
    rules: { 'nestjs-clock/no-ambient-time': 'error' },
  },
};

/** The plugin, for ESLint's flat config and for oxlint. */
const plugin = { meta, rules, configs };
configs.recommended.plugins = { 'nestjs-clock': plugin };

export default plugin;
