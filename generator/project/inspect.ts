import { resolve } from 'node:path';
import { InputError } from '../model/input-error.js';
import type { LibrarySummary } from '../plan/library-summary.js';
import type { Progress } from '../wine/cache.js';
import { DEFAULT_OUT, loadConfig } from './config.js';
import { withNeighbours } from './neighbours.js';
import { isNamingStyle, sourceFields } from './option-schemas.js';
import type { DiffOptions, Source } from './options.js';
import { displayPath } from './paths.js';
import type { PlannedUnit } from './plan-units.js';
import { planUnits } from './plan-units.js';
import { object, validate } from './schema.js';
import { loadSnapshot, SnapshotFolder } from './snapshot-folder.js';
import { checkSource, isSnapshotFile, namesLibrary, parseSource } from './source.js';
import type { Unit } from './unit.js';
import { readUnit, recordedUnit } from './unit.js';

/** The output folder that the options or the config name, for a command that only reads it. */
export async function openOutput({ out, config }: DiffOptions): Promise<SnapshotFolder> {
  const configured = out ?? (config === false ? undefined : (await loadConfig(config))?.defaults.out);
  return new SnapshotFolder(resolve(configured ?? DEFAULT_OUT), { skipDamaged: true });
}

/** A snapshot may be a copy from elsewhere, so a naming module that it names is not run: the project's own is. */
function snapshotUnit(path: string, folder: SnapshotFolder): Unit {
  const unit = recordedUnit(loadSnapshot(path), 'requested');
  if (isNamingStyle(unit.settings.naming ?? 'lower')) return unit;
  const naming = folder.named(unit.library.name)?.settings.naming ?? 'lower';
  return { ...unit, settings: { ...unit.settings, naming } };
}

/** Reads a library to look at. It may be a snapshot, and one in `folder` stands in for what is not registered. */
export async function inspect(given: string | Source, folder: SnapshotFolder, progress?: Progress): Promise<Unit> {
  const source = validate(object(sourceFields), typeof given === 'string' ? parseSource(given) : given, 'The source');
  if (!namesLibrary(source)) throw new InputError('Name a library: a ProgID, a CLSID, a file or a snapshot.');
  checkSource(source);
  if (source.file && isSnapshotFile(source.file)) return snapshotUnit(source.file, folder);
  const unit = await readUnit({ folder, options: source, complete: false, needsFile: true }, progress);
  if (!unit.fallback || !unit.previous) return unit;
  const note = `${unit.fallback} Used the snapshot ${displayPath(unit.previous.path)} instead.`;
  return { ...unit, warnings: [...unit.warnings, note] };
}

/** The plan of one library, then those of its neighbours in `folder`. */
export async function planAlone(
  unit: Unit,
  folder: SnapshotFolder,
  progress?: Progress,
): Promise<[PlannedUnit, ...PlannedUnit[]]> {
  const { units } = await withNeighbours([unit], folder, progress);
  return (await planUnits(units)) as [PlannedUnit, ...PlannedUnit[]];
}

/** A library under the names that its wrapper in the output folder has, or would have. */
export async function info(
  source: string | Source,
  options: DiffOptions,
  progress?: Progress,
): Promise<{ summary: LibrarySummary; warnings: readonly string[] }> {
  const folder = await openOutput(options);
  const unit = await inspect(source, folder, progress);
  const [{ plan }] = await planAlone({ ...unit, settings: { ...unit.settings, docs: true } }, folder, progress);
  return { summary: plan.summary, warnings: unit.warnings };
}
