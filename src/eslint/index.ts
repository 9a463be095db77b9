import type { Linter, Rule } from 'eslint';
import { noAmbientTime } from './no-ambient-time.js';

// Also exported by name, so that what require() gives is itself the plugin.

/** Names the plugin, which oxlint uses as the rules' prefix. */
export const meta: { name: string } = { name: 'nestjs-clock' };

/** The plugin's one rule. */
export const rules: Record<'no-ambient-time', Rule.RuleModule> = {
  'no-ambient-time': noAmbientTime,
};

/** Flat configs that make the rule an error. With `migrate`, `--fix` injects the clock too. */
export const configs: { recommended: Linter.Config; migrate: Linter.Config } = {
  recommended: {
    name: 'nestjs-clock/recommended',
    rules: { 'nestjs-clock/no-ambient-time': 'error' },
  },
  migrate: {
    name: 'nestjs-clock/migrate',
    // Otherwise --fix deletes the eslint-disable comments of every rule that this run lacks.
    linterOptions: { reportUnusedDisableDirectives: false },
    rules: { 'nestjs-clock/no-ambient-time': ['error', { fix: true }] },
  },
};

/** The plugin, for ESLint's flat config and for oxlint. */
const plugin = { meta, rules, configs };
for (const config of Object.values(configs)) config.plugins = { 'nestjs-clock': plugin };

export default plugin;
