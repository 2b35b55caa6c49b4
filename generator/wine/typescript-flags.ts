import { fileURLToPath } from 'node:url';
import { toWindowsUrl } from './paths.js';

/** The options that make Windows Node run TypeScript. */
export function typeScriptFlags(): string[] {
  return [`--import=${toWindowsUrl(fileURLToPath(new URL('../loader/register.js', import.meta.url)))}`];
}
