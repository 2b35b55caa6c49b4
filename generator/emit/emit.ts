import { InputError } from '../model/input-error.js';
import type { ModulePlan } from '../plan/declarations.js';
import type { EmitOptions, OutputFile } from './options.js';
import { renderModule } from './render.js';
import { Templates } from './templates.js';

/** Gives the files of one module, checked, and writes nothing. */
export async function emitModule(plan: ModulePlan, options: EmitOptions = {}): Promise<OutputFile[]> {
  const templates = new Templates(options.templates);
  const { code, footer } = renderModule(plan, templates);
  const source = { name: `${plan.moduleName}.ts`, text: code + footer };
  const { compile, findFault } = await import('./compile.js');
  const fault = findFault(source);
  if (fault !== undefined) {
    const { customFiles } = templates;
    const advice = customFiles.length > 0 ? `Check ${customFiles.join(', ')}.` : 'This is a fault in axgen.';
    throw new InputError(`The generated code is not valid, so nothing was written. ${advice}\n${fault}`);
  }
  if (options.format !== 'js') return [source];
  const { javascript, declarations } = compile({ name: source.name, text: code });
  return [
    { name: `${plan.moduleName}.js`, text: javascript },
    { name: `${plan.moduleName}.d.ts`, text: declarations + footer },
  ];
}
