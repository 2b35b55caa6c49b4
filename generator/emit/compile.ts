import { Project, ts } from 'ts-morph';
import type { OutputFile } from './options.js';

const COMPILER_OPTIONS: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.ES2022,
  verbatimModuleSyntax: true,
  newLine: ts.NewLineKind.LineFeed,
};

/** The first fault in the syntax of a module, with the line that has it. */
export function findFault({ name, text }: OutputFile): string | undefined {
  const project = new Project({
    useInMemoryFileSystem: true,
    skipLoadingLibFiles: true,
    compilerOptions: { noResolve: true },
  });
  const file = project.createSourceFile(name, text);
  const [fault] = project.getProgram().getSyntacticDiagnostics(file);
  if (!fault) return undefined;
  const line = fault.getLineNumber();
  const message = ts.flattenDiagnosticMessageText(fault.compilerObject.messageText, ' ');
  return `${name}:${line}: ${message}\n  ${text.split('\n')[line - 1]?.trim()}`;
}

/** Compiles a module by itself, with no type check. */
export function compile({ name, text }: OutputFile): { javascript: string; declarations: string } {
  const options = { fileName: name, compilerOptions: COMPILER_OPTIONS };
  return {
    javascript: ts.transpileModule(text, options).outputText,
    declarations: ts.transpileDeclaration(text, options).outputText,
  };
}
