import { runScript } from '../wine/run-script.js';
import { printMessage } from './print.js';

/** `axgen run`. Its exit code is the script's. */
export function runScriptCommand(script: string, args: readonly string[]): Promise<number> {
  return runScript(script, args, printMessage);
}
