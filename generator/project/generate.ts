import { resolve } from 'node:path';
import { InputError } from '../model/input-error.js';
import type { LoadedConfig } from './config.js';
import { loadConfig } from './config.js';
import { listJobs } from './jobs.js';
import { moduleFiles } from './module-files.js';
import { mergeUnits, withNeighbours } from './neighbours.js';
import { generateFields, mapPaths } from './option-schemas.js';
import type { GenerateOptions } from './options.js';
import { displayPath } from './paths.js';
import type { PendingFile } from './pending-files.js';
import { commitFiles, inspectFile } from './pending-files.js';
import type { PlannedUnit } from './plan-units.js';
import { planUnits } from './plan-units.js';
import type { Progress } from './read-source.js';
import type { GeneratedModule, GenerateResult } from './results.js';
import { object, validate } from './schema.js';
import { SnapshotFolder } from './snapshot-folder.js';
import { describeSource } from './source.js';
import type { Unit } from './unit.js';
import { readUnit } from './unit.js';

/** Each further attempt means that another run has finished in the meantime. */
const MOST_ATTEMPTS = 10;

interface Draft {
  readonly modules: GeneratedModule[];
  readonly files: PendingFile[];
  readonly warnings: string[];
}

function describeModule({ unit, plan }: PlannedUnit, files: readonly PendingFile[]): GeneratedModule {
  const { library, previous, fallback } = unit;
  const results = files.map(inspectFile);
  return {
    library: `${library.name} ${library.version.major}.${library.version.minor}`,
    path: results[0]?.path ?? '',
    files: results,
    source:
      previous && library === previous.snapshot.library ? displayPath(previous.path) : describeSource(unit.source),
    ...(fallback && { fallback }),
    indirect: unit.role !== 'requested',
    ...(plan.mainClass && { mainClass: plan.mainClass }),
    counts: plan.counts,
  };
}

async function draftFolder(
  folder: SnapshotFolder,
  requested: Unit[],
  draft: Draft,
  progress?: Progress,
): Promise<void> {
  const { units, warnings } = await withNeighbours(mergeUnits(requested, folder), folder, progress);
  draft.warnings.push(...requested.flatMap((unit) => unit.warnings), ...warnings);
  for (const planned of await planUnits(units)) {
    const files = await moduleFiles(planned, folder);
    if (files.length === 0) continue;
    draft.files.push(...files);
    draft.modules.push(describeModule(planned, files));
    draft.warnings.push(...planned.plan.warnings);
  }
}

/** Works out every file, and writes none. */
async function draftAll(
  options: GenerateOptions,
  config: LoadedConfig | undefined,
  progress?: Progress,
): Promise<Draft> {
  const folders = new Map<string, SnapshotFolder>();
  const open = (path: string): SnapshotFolder => {
    const folder = folders.get(path) ?? new SnapshotFolder(path, { skipDamaged: options.force ?? false });
    folders.set(path, folder);
    return folder;
  };
  const requested = new Map<SnapshotFolder, Unit[]>();
  for (const job of listJobs(options, config, open)) {
    requested.set(job.folder, [...(requested.get(job.folder) ?? []), await readUnit(job, progress)]);
  }
  const draft: Draft = { modules: [], files: [], warnings: [] };
  for (const [folder, units] of requested) await draftFolder(folder, units, draft, progress);
  return draft;
}

export async function generate(given: GenerateOptions, progress?: Progress): Promise<GenerateResult> {
  const options = mapPaths(validate(object(generateFields), given, 'options'), (path) => resolve(path));
  const config = options.config === false ? undefined : await loadConfig(options.config);
  for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    const { modules, files, warnings } = await draftAll(options, config, progress);
    const upToDate = modules.every((module) => module.files.every(({ change }) => change === 'unchanged'));
    if (upToDate || options.check || (await commitFiles(files, [], options.force ?? false))) {
      return { modules, upToDate, warnings: [...new Set(warnings)] };
    }
  }
  throw new InputError('Other runs of axgen keep changing the output folder. Nothing was written; try again.');
}
