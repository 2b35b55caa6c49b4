import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../..', import.meta.url));

/** An absolute path in this checkout, as the calling process sees it. */
export function inCheckout(...names: string[]): string {
  return join(root, ...names);
}

/** Whether this is Windows Node under Wine, which names its prefix in every process's environment. */
export const underWine = process.platform === 'win32' && 'WINECONFIGDIR' in process.env;

/** The path of a real library in `../shared/typelibs`, or undefined where that folder is absent. */
export function realLibrary(name: string): string | undefined {
  const folder = inCheckout('../shared/typelibs');
  return existsSync(folder) ? join(folder, name) : undefined;
}
