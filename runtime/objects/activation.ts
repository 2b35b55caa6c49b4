import { createHere } from '../activation/in-process.js';
import type { CreateOptions } from '../core/create-options.js';

/** Creates the class that a ProgID or CLSID names, and gives an owned IUnknown. */
export function activate(source: string, options: CreateOptions): number {
  return createHere(source, options);
}

/** The same, for a container, which gives a control its site and its state itself. */
export function activateUninitialized(source: string, options: CreateOptions): number {
  return createHere(source, options);
}
