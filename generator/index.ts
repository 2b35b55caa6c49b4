// Each operation loads its code when it is first called, so that importing `defineConfig` costs nothing.
import type { DoctorReport, ListOptions, RegisteredClass } from './desktop/results.js';
import type { GenerateOptions } from './project/options.js';
import type { GenerateResult } from './project/results.js';

export type { DoctorReport, Finding, ListOptions, RegisteredClass } from './desktop/results.js';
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

/** The registered classes of both bitnesses, for this user and for the machine, in the order of their ProgIDs. */
export async function list(options: ListOptions = {}): Promise<RegisteredClass[]> {
  return (await import('./desktop/index.js')).list(options);
}

/** Creates a class in a process of its own, and says what stands in the way. Without a class, checks this machine. */
export async function doctor(progid?: string): Promise<DoctorReport> {
  return (await import('./desktop/index.js')).doctor(progid);
}
