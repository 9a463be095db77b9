import { createRequire } from 'node:module';
import type * as TypeScript from 'typescript';

export type Compiler = typeof TypeScript;

/** The TypeScript that is installed for this file, if there is one that can be called from code. */
export function compilerFor(path: string): Compiler | undefined {
  for (const importer of [path, import.meta.url]) {
    try {
      const compiler = createRequire(importer)('typescript') as Partial<Compiler>;
      if (compiler.createSourceFile) return compiler as Compiler;
    } catch {
      // It is not installed there.
    }
  }
  return undefined;
}
