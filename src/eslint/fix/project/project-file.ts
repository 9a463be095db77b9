import type { Syntax } from '../../syntax.js';
import { deadlineFunctionsIn, polledMembersIn } from './polling-text.js';
import { Outline } from './outline.js';

/** One source file. It is parsed only when something is asked about its classes. */
export class ProjectFile {
  readonly polledMembers: readonly string[];
  readonly deadlineFunctions: readonly string[];
  private parsed: { outline: Outline; isReadable: boolean } | undefined;

  constructor(
    readonly path: string,
    readonly text: string,
    private readonly parse: (path: string, text: string) => Syntax | undefined,
  ) {
    this.polledMembers = polledMembersIn(text);
    this.deadlineFunctions = deadlineFunctionsIn(text);
  }

  /** Empty if the file cannot be parsed. */
  get outline(): Outline {
    return this.read().outline;
  }

  get isReadable(): boolean {
    return this.read().isReadable;
  }

  declares(name: string): boolean {
    return this.text.includes(name) && this.outline.classes.has(name);
  }

  private read(): { outline: Outline; isReadable: boolean } {
    if (!this.parsed) {
      const program = this.parse(this.path, this.text);
      this.parsed = { outline: new Outline(program), isReadable: program !== undefined };
    }
    return this.parsed;
  }
}
