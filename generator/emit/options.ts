export type OutputFormat = 'ts' | 'js';

export interface EmitOptions {
  /** `js` gives JavaScript with declarations. Defaults to `ts`. */
  readonly format?: OutputFormat;
  /** A folder of `.hbs` files, each of which replaces the built-in template of its name. */
  readonly templates?: string;
}

export interface OutputFile {
  /** A plain file name, with no folder. */
  readonly name: string;
  /** With LF line ends. */
  readonly text: string;
}
