import { resolve } from 'node:path';
import { InputError } from '../model/input-error.js';
import type { LoadedConfig } from './config.js';
import { DEFAULT_OUT } from './config.js';
import type { LibraryOptions } from './options.js';
import { displayPath } from './paths.js';
import type { SnapshotFolder, StoredSnapshot } from './snapshot-folder.js';
import { checkSource, isSameSource, namesLibrary } from './source.js';

/** One library that the user wants. Paths are absolute. */
export interface Job {
  readonly folder: SnapshotFolder;
  readonly options: LibraryOptions;
  /** A file named on the command line must exist: a slip of the finger should not pass as a regeneration. */
  readonly from: 'arguments' | 'config' | 'snapshot';
  /** A config's entry states all options. Otherwise those not given stay as the snapshot records them. */
  readonly complete: boolean;
  readonly snapshot?: StoredSnapshot;
}

export type OpenFolder = (path: string) => SnapshotFolder;

/** What the arguments, the config or else the snapshots ask for. */
export function listJobs(given: LibraryOptions, config: LoadedConfig | undefined, open: OpenFolder): Job[] {
  checkSource(given);
  const options = { ...config?.defaults, ...given };
  const out = options.out ?? resolve(DEFAULT_OUT);
  if (namesLibrary(given)) {
    const entry = config?.libraries?.find((library) => isSameSource(library, given));
    const merged = { ...options, ...entry, ...given };
    return [{ folder: open(merged.out ?? out), options: merged, from: 'arguments', complete: entry !== undefined }];
  }
  if (given.className !== undefined || given.overrides !== undefined) {
    throw new InputError('A class name or overrides belong to one library. Name it with --progid, --clsid or --file.');
  }
  if (config?.libraries) {
    if (config.libraries.length === 0) throw new InputError(`${displayPath(config.path)} lists no libraries.`);
    return config.libraries.map((entry) => {
      const merged = { ...entry, ...given };
      return { folder: open(merged.out ?? out), options: merged, from: 'config', complete: true };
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
    return { folder, options: { ...snapshot.source, ...options }, from: 'snapshot', complete: false, snapshot };
  });
}
