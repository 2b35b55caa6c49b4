import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import type Handlebars from 'handlebars';
import { callText } from '../plan/source-text.js';

export type Template = (data: object) => string;

/** Written by the build: a `Map` from the source of each built-in template to its compiled form. */
export const PRECOMPILED_FILE = fileURLToPath(new URL('precompiled.cjs', import.meta.url));

/** Lists that are longer than this go one item a line. */
const LIST_WIDTH = 80;

const HELPERS = {
  join: (items: readonly string[]): string => items.join(', '),
  list: (items: readonly string[]): string => {
    const line = items.join(', ');
    if (line.length <= LIST_WIDTH) return line;
    return `\n  ${items.join(',\n  ')}${items.at(-1)?.startsWith('...') ? '' : ','}\n`;
  },
  statement: callText,
};

const OPTIONS = {
  noEscape: true,
  knownHelpersOnly: true,
  knownHelpers: Object.fromEntries(Object.keys(HELPERS).map((helper) => [helper, true])),
};

const require = createRequire(import.meta.url);
const engines = new Map<string, typeof Handlebars>();

/** The one-file builds load in a third of the time that the package's entry takes. */
function engine(build: 'handlebars' | 'handlebars.runtime'): typeof Handlebars {
  let instance = engines.get(build);
  if (!instance) {
    instance = (require(`handlebars/dist/${build}.js`) as typeof Handlebars).create();
    instance.registerHelper(HELPERS);
    engines.set(build, instance);
  }
  return instance;
}

export function precompileTemplate(source: string): string {
  return String(engine('handlebars').precompile(source, OPTIONS));
}

/** Compiling takes longer than planning a small library does, so the build has done it for the built-in templates. */
export function builtInTemplate(source: string): Template {
  const precompiled = existsSync(PRECOMPILED_FILE) ? (require(PRECOMPILED_FILE) as Map<string, object>) : undefined;
  const compiled = precompiled?.get(source);
  return compiled ? engine('handlebars.runtime').template(compiled) : engine('handlebars').compile(source, OPTIONS);
}

/** A misspelt field is an error here, where it would otherwise print as nothing. */
export function customTemplate(source: string): Template {
  return engine('handlebars').compile(source, { ...OPTIONS, strict: true });
}
