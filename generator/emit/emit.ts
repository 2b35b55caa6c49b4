import { InputError } from '../model/input-error.js';
import type { ModulePlan } from '../plan/declarations.js';
import { ParsedModule } from './compile.js';
import type { EmitOptions, OutputFile } from './options.js';
import { renderModule } from './render.js';
import { Templates } from './templates.js';

/** Gives the files of one module, and writes nothing. */
export async function emitModule(plan: ModulePlan, options: EmitOptions = {}): Promise<OutputFile[]> {
  const templates = new Templates(options.templates);
  const { code, footer } = renderModule(plan, templates);
  const source = { name: `${plan.moduleName}.ts`, text: code + footer };
  if (options.format !== 'js') {
    if (options.templates !== undefined || (options.replaces?.(source) ?? true)) checked(source, templates);
    return [source];
  }
  const { javascript, declarations } = checked({ ...source, text: code }, templates).compile();
  return [
    { name: `${plan.moduleName}.js`, text: javascript },
    { name: `${plan.moduleName}.d.ts`, text: declarations + footer },
  ];
}

function checked(source: OutputFile, { customFiles }: Templates): ParsedModule {
  const parsed = new ParsedModule(source);
  const fault = parsed.findFault();
  if (fault === undefined) return parsed;
  const advice = customFiles.length > 0 ? `Check ${customFiles.join(', ')}.` : 'This is a fault in axgen.';
  throw new InputError(`The generated code is not valid, so nothing was written. ${advice}\n${fault}`);
}
