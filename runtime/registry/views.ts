// The parts of the registry in which COM classes are registered.
import { bitsOf, processArch } from './executable.js';
import { RegistryKey } from './key.js';

/** One `Software\Classes` tree. */
export interface RegistryView {
  readonly bits: 32 | 64;
  readonly scope: 'user' | 'machine';
}

export const processBits = bitsOf(processArch);

/** In the order in which they matter to this process: its own bitness first, and the user before the machine. */
export function registryViews(): RegistryView[] {
  const windowsIs64Bit = processBits === 64 || process.env['PROCESSOR_ARCHITEW6432'] !== undefined;
  const bitnesses = windowsIs64Bit ? ([processBits, processBits === 64 ? 32 : 64] as const) : [processBits];
  return bitnesses.flatMap((bits) => [
    { bits, scope: 'user' },
    { bits, scope: 'machine' },
  ]);
}

/** Reads a key under `Software\Classes`, or that key itself for an empty path. Gives undefined if there is none. */
export function readClassesKey<T>(view: RegistryView, path: string, read: (key: RegistryKey) => T): T | undefined {
  return RegistryKey.root(view.scope, view.bits).with(`Software\\Classes${path && '\\'}${path}`, read);
}
