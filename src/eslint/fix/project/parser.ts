import { dirname } from 'node:path';
import type { Rule } from 'eslint';
import { type Syntax, asSyntax } from '../../syntax.js';
import { compilerFor } from './compiler.js';
import { parseWithCompiler } from './compiler-tree.js';

/** Gives a file's tree, whose nodes have no `parent`, or `undefined` if it cannot be parsed. */
export type Parser = (path: string, text: string) => Syntax | undefined;

interface LanguageOptions {
  readonly parser?: {
    parse?(text: string, options: object): object;
    parseForESLint?(text: string, options: object): { ast: object };
  };
  readonly parserOptions?: object;
}

const WITHOUT_TYPES = { project: false, projectService: false, programs: null };

/** The linter's parser. oxlint lends its own to no rule, so there the project's TypeScript parses. */
export function parserOf(context: Rule.RuleContext): Parser {
  const { parser, parserOptions } = (context.languageOptions as LanguageOptions | undefined) ?? {};

  const parseWithLinter: Parser = (path, text) => {
    const options = {
      ...parserOptions,
      ...WITHOUT_TYPES,
      filePath: path,
      tsconfigRootDir: dirname(path),
      range: true,
    };
    try {
      const tree = parser?.parseForESLint?.(text, options).ast ?? parser?.parse?.(text, options);
      return tree && asSyntax(tree);
    } catch {
      return undefined;
    }
  };

  return (path, text) => {
    const tree = parseWithLinter(path, text);
    if (tree) return tree;
    const compiler = compilerFor(path);
    return compiler && parseWithCompiler(compiler, path, text);
  };
}
