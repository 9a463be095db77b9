import { fileURLToPath } from 'node:url';

/** Node's own frames and a spy's come before the caller's. */
export const CALLER_DEPTH = 16;

/** The same text for a file, whether V8 names it by a URL, a Windows path or a POSIX one. */
function toPath(name: string): string {
  try {
    return withSlashes(name.startsWith('file:') ? fileURLToPath(name) : name);
  } catch {
    // A script may be given any name, and an error in an async hook ends the process.
    return name;
  }
}

export function withSlashes(path: string): string {
  return path.replaceAll('\\', '/');
}

/**
 * The files of the code that called `callee`, nearest first, followed by those that await it. They
 * are the files that really run, whatever source maps or a logger do to the text of a stack.
 */
export function filesAbove(callee: (...args: never[]) => unknown, depth: number): string[] {
  const prepareStackTrace: unknown = Reflect.get(Error, 'prepareStackTrace');
  const { stackTraceLimit } = Error;
  const holder: { stack?: unknown } = {};
  // With --frozen-intrinsics these fail quietly, and the stack stays text.
  Reflect.set(Error, 'prepareStackTrace', (_: unknown, sites: unknown) => sites);
  Reflect.set(Error, 'stackTraceLimit', depth);
  Error.captureStackTrace(holder, callee);
  const { stack } = holder;
  Reflect.set(Error, 'prepareStackTrace', prepareStackTrace);
  Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);

  const sites = Array.isArray(stack) ? (stack as NodeJS.CallSite[]) : [];
  const names = sites.map((site) => site.getFileName() ?? '');
  return names.filter((name) => name !== '').map(toPath);
}

/** This file, as the stack names it. */
const thisFile = ((): string => filesAbove(filesAbove, 1)[0] ?? '')();

/** This package's `src/` or `dist/`. Unset in a bundle, or if stacks cannot be read. */
export const OWN_FOLDER: string | undefined =
  /^(.*?\/)((esm|cjs)\/)?clock\/call-stack\.[jt]s$/.exec(thisFile)?.[1];

export function isOwnFile(file: string): boolean {
  return OWN_FOLDER !== undefined && file.startsWith(OWN_FOLDER);
}
