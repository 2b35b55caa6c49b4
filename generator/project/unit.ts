import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { InputError } from '../model/input-error.js';
import type { Library } from '../model/library.js';
import type { Job } from './jobs.js';
import { pick, settingsFields, sourceFields } from './option-schemas.js';
import type { Settings, Source } from './options.js';
import { displayPath } from './paths.js';
import type { Progress, SourceContent } from './read-source.js';
import { isUnavailable, readSource } from './read-source.js';
import type { StoredSnapshot } from './snapshot-folder.js';
import type { NamedClass } from './snapshot.js';
import { describeSource, isSameSource, sameText } from './source.js';

/** A library on its way to becoming a module, with everything settled. Paths are absolute. */
export interface Unit {
  readonly library: Library;
  readonly source: Source;
  readonly classes: readonly NamedClass[];
  readonly settings: Settings;
  /** `bystander` is a module of the folder that is planned again only because its neighbour is. */
  readonly role: 'requested' | 'imported' | 'bystander';
  readonly importedBy?: string | undefined;
  readonly previous?: StoredSnapshot | undefined;
  /** Absent where the model comes from the snapshot. */
  readonly content?: SourceContent | undefined;
  /** Why the snapshot stood in for the source. */
  readonly fallback?: string | undefined;
  readonly warnings: readonly string[];
}

/** The unit that a snapshot records. */
export function recordedUnit(stored: StoredSnapshot, role: Unit['role']): Unit {
  const { library, classes, importedBy } = stored.snapshot;
  const { source, settings } = stored;
  return { library, source, classes, settings, role, importedBy, previous: stored, warnings: [] };
}

/** Reads a job's library from its source or, where that is not on this machine, from its snapshot. */
export async function readUnit(job: Job, progress?: Progress): Promise<Unit> {
  const given = pick(sourceFields, job.options);
  const stored = job.snapshot ?? job.folder.ofSource(given);
  const { codepage, libPath } = (!job.complete && stored?.source) || {};
  const source = { ...(codepage !== undefined && { codepage }), ...(libPath && { libPath }), ...given };
  const file = job.from === 'arguments' ? source.file : locateFile(source);
  if (source.file && !file && stored) return fromSnapshot(job, stored, `${displayPath(source.file)} is not there.`);
  let content: SourceContent;
  try {
    content = await readSource({ ...source, ...(file && { file }) }, progress);
  } catch (error) {
    if (source.file || !(error instanceof InputError) || !(await isUnavailable(error))) throw error;
    if (stored) return fromSnapshot(job, stored, firstSentence(error.message));
    throw new InputError(
      `${error.message}\nNor is there a snapshot of it in ${displayPath(job.folder.path)}. ` +
        'If you have its .tlb, .ocx, .dll or .exe file, name that with --file.',
    );
  }
  return fromContent(job, source, content, stored);
}

/** A snapshot may know a file by its name alone, so the library path is searched too. */
function locateFile({ file, libPath = [] }: Source): string | undefined {
  if (file === undefined) return undefined;
  return [file, ...libPath.map((folder) => join(folder, basename(file)))].find((path) => existsSync(path));
}

function firstSentence(message: string): string {
  return message.split(/(?<=\.)\s|\n/)[0] ?? message;
}

function fromContent(job: Job, source: Source, content: SourceContent, stored: StoredSnapshot | undefined): Unit {
  const { library } = content;
  const { clsid, progid, className } = { ...job.options, clsid: content.clsid };
  const holds = (guid: string): boolean => library.types.some((type) => type.kind === 'coclass' && type.guid === guid);
  if (source.file && clsid && !holds(clsid)) throw new InputError(`${describeSource(source)} has no class ${clsid}.`);

  const previous =
    job.folder.named(library.name) ??
    job.folder.ofLibrary(library.libid).find(({ snapshot }) => snapshot.library.name === library.name) ??
    (stored?.snapshot.library.libid === library.libid && isSameSource(stored.source, source) ? stored : undefined);
  const recorded = job.complete || previous?.snapshot.importedBy ? undefined : previous;
  // A config's entry names one class. The others stay where the command line names that entry alone.
  const earlier = (job.from === 'config' ? [] : (previous?.snapshot.classes ?? []))
    .filter((named) => named.clsid === undefined || holds(named.clsid))
    .map((named) => (job.complete && named.clsid === clsid ? { ...named, className: undefined } : named));
  const classes = withClass(earlier.map(defined), defined({ clsid, progid, className }));
  const settings = { ...recorded?.settings, ...pick(settingsFields, job.options) };
  return { library, source, classes, settings, role: 'requested', previous, content, warnings: content.warnings };
}

function fromSnapshot(job: Job, stored: StoredSnapshot, fallback: string): Unit {
  const unit = recordedUnit(stored, 'requested');
  const { progid, clsid, className } = job.options;
  const recorded = unit.classes.find((named) => (progid ? sameText(named.progid, progid) : named.clsid === clsid));
  const target = recorded ?? (clsid ? { clsid } : unit.classes[0]) ?? {};
  const renamed = defined({ ...target, className: className ?? (job.complete ? undefined : target.className) });
  const classes = unit.classes.includes(target)
    ? unit.classes.map((named) => (named === target ? renamed : named))
    : [...unit.classes, ...(className ? [renamed] : [])];

  const settings = { ...(!job.complete && stored.settings), ...pick(settingsFields, job.options) };
  const lacksHelp = stored.settings.docs === false && settings.docs !== false;
  return {
    ...unit,
    classes,
    settings: lacksHelp ? { ...settings, docs: false } : settings,
    source: stored.snapshot.importedBy ? pick(sourceFields, job.options) : unit.source,
    importedBy: undefined,
    fallback,
    warnings: lacksHelp ? [`${displayPath(stored.path)} holds no help text, so the wrapper has none.`] : [],
  };
}

function defined(named: { readonly [Key in keyof NamedClass]?: string | undefined }): NamedClass {
  return Object.fromEntries(Object.entries(named).filter(([, value]) => value !== undefined));
}

/** Puts `chosen` first. What was said of the same class before holds unless it is said anew. */
export function withClass(classes: readonly NamedClass[], chosen: NamedClass): readonly NamedClass[] {
  const same = classes.find(({ clsid }) => clsid === undefined || chosen.clsid === undefined || clsid === chosen.clsid);
  const merged = { ...same, ...chosen };
  return Object.keys(merged).length === 0 ? classes : [merged, ...classes.filter((named) => named !== same)];
}
