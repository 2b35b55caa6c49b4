import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type Handlebars from 'handlebars';
import { InputError } from '../model/input-error.js';
import type { Callable, Declaration, Member } from '../plan/declarations.js';

export type TemplateName = Declaration['template'] | Member['template'] | 'header' | 'footer';

const EXTENSION = '.hbs';
/** Lists that are longer than this go one item a line. */
const LIST_WIDTH = 80;

const HELPERS = {
  join: (items: readonly string[]): string => items.join(', '),
  list: (items: readonly string[]): string => {
    const line = items.join(', ');
    if (line.length <= LIST_WIDTH) return line;
    return `\n  ${items.join(',\n  ')}${items.at(-1)?.startsWith('...') ? '' : ','}\n`;
  },
  statement: (call: Callable['call']): string => [call.open, ...call.arguments].join(', ') + call.close,
};

/** The package's own templates: two folders up in the source, and three in `dist`. */
function builtInFolder(): string {
  const beside = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
  return existsSync(beside('../../templates/header.hbs')) ? beside('../../templates') : beside('../../../templates');
}

/** The built-in templates, and those of the user that replace them. Each is compiled at its first use. */
export class Templates {
  readonly #files = new Map<string, string>();
  readonly #custom = new Set<string>();
  readonly #compiled = new Map<string, Handlebars.TemplateDelegate>();
  // The one-file build loads in a third of the time that the package's entry takes.
  readonly #engine = (createRequire(import.meta.url)('handlebars/dist/handlebars.js') as typeof Handlebars).create();

  constructor(customFolder: string | undefined) {
    this.#engine.registerHelper(HELPERS);
    const folder = builtInFolder();
    for (const file of readdirSync(folder)) this.#files.set(file, join(folder, file));
    if (customFolder !== undefined) this.#addCustom(customFolder);
  }

  /** The files of the user's own templates. */
  get customFiles(): string[] {
    return [...this.#custom];
  }

  /** The text, with no line end after its last line. */
  render(name: TemplateName, data: object): string {
    const path = this.#files.get(name + EXTENSION) ?? name;
    try {
      return (this.#compiled.get(name) ?? this.#compile(name, path))(data).trimEnd();
    } catch (cause) {
      if (!this.#custom.has(path) || !(cause instanceof Error)) throw cause;
      throw new InputError(`The template ${path} cannot be used: ${cause.message}`, { cause });
    }
  }

  #compile(name: string, path: string): Handlebars.TemplateDelegate {
    const bytes = readFileSync(path);
    const isUtf16 = bytes[0] === 0xff && bytes[1] === 0xfe;
    const source = new TextDecoder(isUtf16 ? 'utf-16le' : 'utf-8').decode(bytes).replaceAll('\r\n', '\n');
    const template = this.#engine.compile(source, {
      noEscape: true,
      knownHelpersOnly: true,
      knownHelpers: Object.fromEntries(Object.keys(HELPERS).map((helper) => [helper, true])),
      // A misspelt field would otherwise print as nothing.
      strict: this.#custom.has(path),
    });
    this.#compiled.set(name, template);
    return template;
  }

  #addCustom(folder: string): void {
    const advice = `The templates are called ${[...this.#files.keys()].sort().join(', ')}.`;
    let files: string[];
    try {
      files = readdirSync(folder).filter((file) => file.endsWith(EXTENSION));
    } catch (cause) {
      throw new InputError(`The template folder ${folder} cannot be read. Give --templates a folder of .hbs files.`, {
        cause,
      });
    }
    if (files.length === 0) throw new InputError(`${folder} holds no ${EXTENSION} file. ${advice}`);
    for (const file of files) {
      const path = join(folder, file);
      if (!this.#files.has(file)) throw new InputError(`${path} replaces no template. ${advice}`);
      this.#files.set(file, path);
      this.#custom.add(path);
    }
  }
}
