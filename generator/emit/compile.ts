import { createRequire } from 'node:module';
import type * as TsMorph from 'ts-morph';
import type { OutputFile } from './options.js';

/** Loading the compiler takes longer than all else in a small run. `require` spares it the search for named exports. */
function loadTsMorph(): typeof TsMorph {
  return createRequire(import.meta.url)('ts-morph') as typeof TsMorph;
}

/** One module in ts-morph, on its own: nothing that it imports is read, and no type is checked. */
export class ParsedModule {
  readonly #source: OutputFile;
  readonly #project: TsMorph.Project;
  readonly #file: TsMorph.SourceFile;

  constructor(source: OutputFile) {
    const { Project, ts } = loadTsMorph();
    this.#source = source;
    this.#project = new Project({
      useInMemoryFileSystem: true,
      skipLoadingLibFiles: true,
      compilerOptions: {
        target: ts.ScriptTarget.ES2022,
        module: ts.ModuleKind.ES2022,
        newLine: ts.NewLineKind.LineFeed,
        strict: true,
        verbatimModuleSyntax: true,
        declaration: true,
        noResolve: true,
        noCheck: true,
      },
    });
    this.#file = this.#project.createSourceFile(source.name, source.text);
  }

  /** The first fault in its syntax, with the line that has it. */
  findFault(): string | undefined {
    const [fault] = this.#project.getProgram().getSyntacticDiagnostics(this.#file);
    if (!fault) return undefined;
    const line = fault.getLineNumber();
    const message = fault.getMessageText();
    const text = typeof message === 'string' ? message : message.getMessageText();
    return `${this.#source.name}:${line}: ${text}\n  ${this.#source.text.split('\n')[line - 1]?.trim()}`;
  }

  compile(): { javascript: string; declarations: string } {
    const files = this.#project.emitToMemory().getFiles();
    const textOf = (extension: string): string => {
      const file = files.find(({ filePath }) => filePath.endsWith(extension));
      if (!file) throw new Error(`The compiler gave no ${extension} file for ${this.#source.name}.`);
      return file.text;
    };
    return { javascript: textOf('.js'), declarations: textOf('.d.ts') };
  }
}
