// Which files an import may mean.
import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { CompilerOptions } from 'typescript';
import { type Compiler, compilerFor } from './compiler.js';

const EXTENSIONS = ['.ts', '.tsx', '.mts', '.cts', '.d.ts'];

const optionsByConfig = new Map<string, CompilerOptions | undefined>();

export function foldersAbove(path: string): string[] {
  const folder = dirname(path);
  return folder === path ? [] : [folder, ...foldersAbove(folder)];
}

export function isInstalled(source: string, importer: string): boolean {
  const [name = source] = /^(@[^/]+\/)?[^/]+/.exec(source) ?? [];
  return foldersAbove(importer).some((folder) => existsSync(join(folder, 'node_modules', name)));
}

/** The paths to try for an import, in order. None if it is an alias that no tsconfig.json explains. */
export function pathsOf(source: string, importer: string): string[] {
  if (!source.startsWith('.')) return pathsOfAlias(source, importer);
  const stem = resolve(dirname(importer), source.replace(/\.[cm]?[jt]sx?$/, ''));
  const isFolder = /(^|\/)\.{0,2}$/.test(source);
  const stems = isFolder ? [join(stem, 'index')] : [stem, join(stem, 'index')];
  return stems.flatMap((each) => EXTENSIONS.map((extension) => each + extension));
}

function pathsOfAlias(source: string, importer: string): string[] {
  const configs = foldersAbove(importer).map((folder) => join(folder, 'tsconfig.json'));
  const config = configs.find((path) => existsSync(path));
  if (config === undefined) return [];
  const ts = compilerFor(importer);
  const options = ts && optionsIn(config, ts);
  if (!options) return [];
  const { resolvedModule } = ts.resolveModuleName(source, importer, options, ts.sys);
  return resolvedModule ? [resolve(resolvedModule.resolvedFileName)] : [];
}

function optionsIn(config: string, ts: Compiler): CompilerOptions | undefined {
  if (!optionsByConfig.has(config)) {
    const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => undefined };
    optionsByConfig.set(config, ts.getParsedCommandLineOfConfigFile(config, {}, host)?.options);
  }
  return optionsByConfig.get(config);
}
