// Each operation loads its code when it is first called, so that importing `defineConfig` costs nothing.
import type { GenerateOptions } from './project/options.js';
import type { GenerateResult } from './project/results.js';

export { InputError } from './model/input-error.js';
export type { NamingRules, Override, Overrides, ParameterOverride } from './plan/options.js';
export { defineConfig } from './project/options.js';
export type { Config, GenerateOptions, LibraryOptions, Source } from './project/options.js';
export type { FileResult, GeneratedModule, GenerateResult } from './project/results.js';

/**
 * Writes the wrapper and the snapshot of a library or, with no source, of all that the config or the snapshots name.
 * It writes all of the files or none, prints nothing, and rejects bad input with an {@link InputError}.
 */
export async function generate(options: GenerateOptions = {}): Promise<GenerateResult> {
  return (await import('./project/generate.js')).generate(options);
}
