import type { CoclassType, InterfaceType, Library, LibraryType } from '../model/library.js';
import type { Finding } from './change.js';
import { compareTypeRefs, describeType } from './compare-types.js';
import type { Comparison } from './match-types.js';
import { Matching } from './matching.js';

const BINDINGS = { vtable: 'a vtable interface', dual: 'a dual interface', dispatch: 'a dispinterface' } as const;

function* compareGuids({ newer }: Comparison, before: LibraryType, after: LibraryType): Generator<Finding> {
  if (before.guid === after.guid || (before.kind !== 'interface' && before.kind !== 'coclass')) return;
  const label = before.kind === 'interface' ? 'IID' : 'CLSID';
  const heir = newer.library.types.find(({ guid }) => guid !== undefined && guid === before.guid);
  yield heir
    ? { detail: `new ${label}; the old one lives on as ${heir.name}`, breaks: 'nothing' }
    : { detail: `${label} changed from ${before.guid} to ${after.guid}`, breaks: 'wrappers' };
}

function* compareInterfaces(comparison: Comparison, before: InterfaceType, after: InterfaceType): Generator<Finding> {
  const { older, newer, types } = comparison;
  if (before.binding !== after.binding) {
    const breaks = after.binding === 'dual' && before.binding === 'dispatch' ? 'nothing' : 'wrappers';
    yield { detail: `was ${BINDINGS[before.binding]} and is now ${BINDINGS[after.binding]}`, breaks };
  }
  const [oldBase] = older.basesOf(before);
  const heir = oldBase && types.newerOf(oldBase);
  const newBases: LibraryType[] = newer.basesOf(after);
  if (heir && !newBases.includes(heir)) yield { detail: `no longer derives from ${heir.name}`, breaks: 'code' };
  if (newBases[0] && newBases[0] !== heir) yield { detail: `now derives from ${newBases[0].name}`, breaks: 'nothing' };
}

function* compareClasses(comparison: Comparison, before: CoclassType, after: CoclassType): Generator<Finding> {
  const { older, newer } = comparison;
  if (before.creatable !== after.creatable) {
    yield {
      detail: `can ${after.creatable ? 'now' : 'no longer'} be created`,
      breaks: after.creatable ? 'nothing' : 'code',
    };
  }
  if (!before.licensed && after.licensed) yield { detail: 'now needs a license', breaks: 'nothing' };
  const interfaces = new Matching(before.interfaces, after.interfaces).by(
    ({ source }) => String(source),
    (a, b) => !compareTypeRefs(comparison, a.type, b.type, 'both'),
  );
  const verb = (source: true | undefined): string => (source ? 'raises the events of' : 'implements');
  for (const { type, source } of interfaces.removed()) {
    yield { detail: `no longer ${verb(source)} ${describeType(type, older)}`, breaks: 'wrappers' };
  }
  for (const { type, source } of interfaces.added()) {
    yield { detail: `now ${verb(source)} ${describeType(type, newer)}`, breaks: 'nothing' };
  }
}

/** What differs in two versions of a type, apart from its name and its members. */
export function* compareHeaders(comparison: Comparison, before: LibraryType, after: LibraryType): Generator<Finding> {
  yield* compareGuids(comparison, before, after);
  if (before.kind === 'interface' && after.kind === 'interface') yield* compareInterfaces(comparison, before, after);
  if (before.kind === 'coclass' && after.kind === 'coclass') yield* compareClasses(comparison, before, after);
  if (before.kind === 'alias' && after.kind === 'alias') {
    const type = compareTypeRefs(comparison, before.target, after.target, 'both');
    if (type) yield { detail: `changed from ${type.from} to ${type.to}`, breaks: type.breaks };
  }
  if (before.kind === 'module' && after.kind === 'module' && before.dll?.toLowerCase() !== after.dll?.toLowerCase()) {
    yield { detail: `DLL changed from ${before.dll} to ${after.dll}`, breaks: 'wrappers' };
  }
  if ('fields' in before && 'fields' in after && before.packing !== after.packing) {
    yield { detail: 'packing changed', breaks: 'wrappers' };
  }
}

export function* compareLibraryHeaders(before: Library, after: Library): Generator<Finding> {
  if (before.name.toLowerCase() !== after.name.toLowerCase()) {
    yield { detail: 'the wrapper has a new file name, so imports of it must change', breaks: 'code' };
  }
  if (before.libid !== after.libid) {
    yield { detail: `LIBID changed from ${before.libid} to ${after.libid}`, breaks: 'nothing' };
  }
}
