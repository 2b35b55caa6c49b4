export type OutputFormat = 'ts' | 'js';

export interface EmitOptions {
  /** `js` gives JavaScript with declarations. Defaults to `ts`. */
  readonly format?: OutputFormat;
  /** A folder of `.hbs` files, each of which replaces the built-in template of its name. */
  readonly templates?: string;
  /**
   * Whether a file would take the place of one with other text. Where it would not, what the built-in templates gave
   * goes unchecked, which saves loading the compiler. Without this, everything is checked.
   */
  readonly replaces?: (file: OutputFile) => boolean;
}

export interface OutputFile {
  /** A plain file name, with no folder. */
  readonly name: string;
  /** With LF line ends. */
  readonly text: string;
}
