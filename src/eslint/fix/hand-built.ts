// Finds, in a file's text, the classes that it builds without Nest's injector.
const anyOf = (patterns: RegExp[]): string => patterns.map(({ source }) => source).join('|');

const STRING_OR_COMMENT =
  /'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|`(?:\\.|[^`\\$]|\$(?!\{))*`|\/\/.*|\/\*[^]*?\*\//g;
/** What may come before the name of a class that is being built. */
const BUILDERS = [
  /\bnew\s+/,
  // `new (Service as any)()`, but not the type `new (name: string) => Service`.
  /\bnew\s*\((?=[^)]*\)(?!\s*(?:=>|:)))\s*/,
  /\bReflect\.construct\(\s*/,
  /\bObject\.(?:create\(|setPrototypeOf\([^()]*,)\s*(?=[\w$.]+\.prototype)/,
];
const CONSTRUCTION = new RegExp(
  String.raw`(?:${anyOf(BUILDERS)})([\w$]+(?:\.[\w$]+)*)(\s*\[)?`,
  'g',
);
/** A function with a parameter whose type is a class, as in `make(kind: Type<T>)`. */
const TAKES_CLASS =
  /\b([\w$]+)\s*(?:=\s*(?:async\s*)?)?(?:<[^()]*>)?\([^()]*(?:\bnew\s*\(|\b(?:Type|Class\w*|\w*Constructor|typeof)\b)/g;
/** Library functions that call `new` on the class that they are given. */
const LIBRARY_FACTORIES = ['plainToInstance', 'plainToClass'];
/** Places that name a class as a type, as an import, or for Nest to create. */
const NOT_BUILT = new RegExp(
  anyOf([
    /\b(?:import|export)\s[^;=(]*?\bfrom\b/,
    /\b(?:providers|controllers|exports|imports|inject)\s*:\s*\[[\w$\s,]*/,
    /\b(?:provide|useClass|useExisting)\s*:\s*[\w$]+/,
    /\b(?:private|protected|public|readonly)\s+[\w$]+[?!]?\s*:\s*[\w$]+/,
    /(?:@\w+|\.get|\.resolve)\([\w$\s,]*\)/,
  ]),
  'g',
);
const CLASS_AS_VALUE = /(?:[=[(,:?{|]|=>|\breturn\b)\s*([A-Z][\w$]*)(?=\s*(?:[,;:)\]}]|as\b|$))/gm;

const captured = (code: string, pattern: RegExp): string[] =>
  Array.from(code.matchAll(pattern), ([, name = '']) => name);

/** The `new` expressions of one file, and their equivalents. */
export class HandBuilt {
  /** The file's functions that may build a class which their caller passes in. */
  readonly factories: readonly string[];
  private readonly code: string;
  private readonly names: string[] = [];

  /** @param isDeclaredOrImported Whether the file has a class or an import of that name. */
  constructor(text: string, isDeclaredOrImported: (name: string) => boolean) {
    this.code = text.replace(STRING_OR_COMMENT, "''");
    let buildsFromVariable = false;
    for (const [, callee = '', index] of this.code.matchAll(CONSTRUCTION)) {
      const path = callee.replace(/\.prototype$/, '').split('.');
      const [root = ''] = path;
      this.names.push(path.at(-1) ?? root);
      if (/^this(\.constructor)?$/.test(callee)) {
        this.names.push(...captured(this.code, /\bclass\s+([\w$]+)/g));
      } else if (index || !(isDeclaredOrImported(root) || root in globalThis)) {
        buildsFromVariable = true;
      }
    }
    // With `new Handler()` or `new handlers[kind]()`, any class used as a value may be the one.
    if (buildsFromVariable) {
      this.names.push(...captured(this.code.replace(NOT_BUILT, ''), CLASS_AS_VALUE));
    }
    this.factories = buildsFromVariable
      ? captured(this.code, TAKES_CLASS).filter((name) => name !== 'constructor')
      : [];
  }

  /** The local names of the classes that the file builds, itself or through one of `factories`. */
  classNames(factories: ReadonlySet<string>): string[] {
    const calls = this.code.matchAll(/([\w$]+)(?:<[^()]*>)?\(\s*([A-Z][\w$]*)\s*[,)]/g);
    const passed = [...calls]
      .filter(([, callee = '']) => factories.has(callee) || LIBRARY_FACTORIES.includes(callee))
      .map(([, , name = '']) => name);
    return [...this.names, ...passed];
  }
}
