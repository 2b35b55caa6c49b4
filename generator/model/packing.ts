import type { Library, LibraryType, RecordType, TypeRef } from './library.js';
import { TypeLookup } from './lookup.js';

/** How a library says that a record lies in memory. */
export interface DeclaredLayout {
  readonly size: number;
  readonly alignment: number;
  readonly offsets: readonly number[];
}

/** Of the kinds whose alignment does not depend on the pointer size. */
const ALIGNMENTS: Partial<Record<TypeRef['kind'], number>> = {
  void: 1,
  i1: 1,
  ui1: 1,
  i2: 2,
  ui2: 2,
  bool: 2,
  i4: 4,
  ui4: 4,
  int: 4,
  uint: 4,
  r4: 4,
  error: 4,
  hresult: 4,
  i8: 8,
  ui8: 8,
  r8: 8,
  date: 8,
  currency: 8,
  decimal: 8,
  variant: 8,
};
const ENUM_ALIGNMENT = 4;
const PACKINGS = [4, 2, 1] as const;

/**
 * Marks the records whose declared layout is tighter than natural alignment allows.
 * `layouts` runs parallel to `library.types`, and holds for pointers of `pointerSize` bytes.
 */
export function withPacking(
  library: Library,
  pointerSize: number,
  layouts: readonly (DeclaredLayout | undefined)[],
): Library {
  const lookup = new TypeLookup();
  const layoutOf = new Map(library.types.map((type, index) => [type, layouts[index]]));

  function alignmentOf(declared: TypeRef, seen: readonly TypeRef[] = []): number {
    const { ref, type } = lookup.followAliases(declared, library);
    if (ref.kind === 'fixedArray') return seen.includes(ref) ? 1 : alignmentOf(ref.of, [...seen, ref]);
    if (ref.kind !== 'local' && ref.kind !== 'imported') return ALIGNMENTS[ref.kind] ?? pointerSize;
    if (type?.kind === 'enum') return ENUM_ALIGNMENT;
    // A type of another library proves nothing about packing.
    return Math.max(1, (type && layoutOf.get(type)?.alignment) ?? 1);
  }

  function packingOf(record: RecordType, { size, alignment, offsets }: DeclaredLayout): RecordType['packing'] {
    const natural = record.fields.map((field) => alignmentOf(field.type));
    const fits = (packing: number): boolean =>
      natural.every((wanted, index) => {
        const step = Math.min(wanted, packing);
        return (offsets[index] ?? 0) % step === 0 && size % step === 0;
      });
    if (fits(Infinity)) return undefined;
    return PACKINGS.find((packing) => packing <= Math.max(1, alignment) && fits(packing));
  }

  const types = library.types.map((type): LibraryType => {
    const layout = layoutOf.get(type);
    if (!layout || (type.kind !== 'record' && type.kind !== 'union')) return type;
    const packing = packingOf(type, layout);
    return packing ? { ...type, packing } : type;
  });
  return { ...library, types };
}
