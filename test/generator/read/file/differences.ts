export interface Difference {
  /** Such as `Range/Value/parameters/0/name`. */
  readonly path: string;
  readonly key: string;
  readonly file: unknown;
  readonly live: unknown;
  /** The objects of the file's model that lead to it, nearest first. */
  readonly within: readonly object[];
}

/** Stands in the live model for a member that COM would not describe. */
export const REFUSED = '(refused)';

/** Every leaf in which two models differ. A refused member, or a list of another length, is one difference. */
export function differences(file, live, path = '', key = '', within: object[] = []): Difference[] {
  if (file === live) return [];
  const comparable = file && live && typeof file === 'object' && typeof live === 'object';
  if (!comparable || file.length !== live.length || live.name === REFUSED) return [{ path, key, file, live, within }];
  const inner = Array.isArray(file) ? within : [file, ...within];
  return Object.keys({ ...file, ...live }).flatMap((next) =>
    differences(file[next], live[next], `${path}/${(Array.isArray(file) && file[next].name) || next}`, next, inner),
  );
}
