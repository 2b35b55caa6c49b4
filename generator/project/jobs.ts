import { statSync } from 'node:fs';
import { InputError } from '../model/input-error.js';
import type { LoadedConfig } from './config.js';
import { DEFAULT_OUT } from './config.js';
import { pick, settingsFields } from './option-schemas.js';
import type { LibraryOptions, Settings } from './options.js';
import { displayPath } from './paths.js';
import type { SnapshotFolder, StoredSnapshot } from './snapshot-folder.js';
import { checkSource, isSameSource, namesLibrary } from './source.js';

/** One library that the user wants. Paths start at the working folder. */
export interface Job {
  readonly folder: SnapshotFolder;
  readonly options: LibraryOptions;
  /** A file named on the command line must exist: a slip of the finger should not pass as a regeneration. */
  readonly needsFile?: boolean;
  /** A config's entry states all options. Otherwise those not given stay as the snapshot records them. */
  readonly complete: boolean;
  readonly snapshot?: StoredSnapshot;
}

export type OpenFolder = (path: string) => SnapshotFolder;

/** What the arguments, the config or else the snapshots ask for. */
export function listJobs(given: LibraryOptions, config: LoadedConfig | undefined, open: OpenFolder): Job[] {
  checkSource(given);
  const notFolder = given.libPath?.find((path) => !statSync(path, { throwIfNoEntry: false })?.isDirectory());
  if (notFolder !== undefined) throw new InputError(`${displayPath(notFolder)} is not a folder. Check --lib-path.`);
  const options = { ...config?.defaults, ...given };
  const out = options.out ?? DEFAULT_OUT;
  if (namesLibrary(given)) {
    const needsFile = given.file !== undefined;
    const entries = config?.libraries ?? [];
    const entry = entries.find((library) => isSameSource(library, given));
    if (!entry) return [{ folder: open(out), options, complete: false, needsFile }];
    // Entries for other classes of the library come along, so that the result is what a bare run gives.
    const folder = open(given.out ?? entry.out ?? out);
    const stored = folder.ofSource(entry);
    const shared = pick<Settings>(settingsFields, given);
    return entries.flatMap((other): Job[] => {
      if (other === entry) return [{ folder, options: { ...entry, ...given }, complete: true, needsFile }];
      const isSibling = stored && other.out === entry.out && folder.ofSource(other) === stored;
      return isSibling ? [{ folder, options: { ...other, ...shared }, complete: true }] : [];
    });
  }
  if (given.className !== undefined || given.overrides !== undefined) {
    throw new InputError('A class name or overrides belong to one library. Name it with --progid, --clsid or --file.');
  }
  if (config?.libraries) {
    if (config.libraries.length === 0) throw new InputError(`${displayPath(config.path)} lists no libraries.`);
    return config.libraries.map((entry) => {
      const merged = { ...entry, ...given };
      return { folder: open(merged.out ?? out), options: merged, complete: true };
    });
  }
  const folder = open(out);
  const snapshots = folder.requested();
  if (snapshots.length === 0) {
    throw new InputError(
      `There is nothing to regenerate: no config lists a library, and ${displayPath(out)} holds no snapshot.\n` +
        'Name a library, as in "axgen --progid Scripting.Dictionary", or see "axgen --help".',
    );
  }
  return snapshots.map((snapshot) => {
    return { folder, options: { ...snapshot.source, ...options }, complete: false, snapshot };
  });
}
