import type { Library, LibraryType, TypeRef } from '../../model/library.js';
import { TypeLookup } from '../../model/lookup.js';
import { damaged } from './bytes.js';
import { checkLimit } from './limits.js';

const IN_PROGRESS = -1;

/**
 * Refuses a type that is defined by itself: as its own base, its own alias, or a field of itself by value.
 * Types that merely point at each other are ordinary.
 */
export function checkCycles(library: Library): void {
  const lookup = new TypeLookup();
  const heights = new Map<LibraryType, number>();

  function heightOf(type: LibraryType, depth: number): number {
    const known = heights.get(type);
    if (known === IN_PROGRESS) throw damaged(`the type ${JSON.stringify(type.name)} is defined in terms of itself`);
    if (known !== undefined) return known;
    checkLimit('derivation', depth);
    heights.set(type, IN_PROGRESS);
    let height = 0;
    for (const ref of definingRefs(type)) {
      const part = ref.kind === 'local' ? lookup.find(ref, library) : undefined;
      if (part) height = Math.max(height, 1 + heightOf(part.type, depth + 1));
    }
    checkLimit('derivation', height);
    heights.set(type, height);
    return height;
  }

  for (const type of library.types) heightOf(type, 0);
  for (const type of library.types) checkAliasEnds(type, library, lookup);
}

function definingRefs(type: LibraryType): TypeRef[] {
  if (type.kind === 'interface') return type.base ? [type.base] : [];
  if (type.kind === 'alias') return [heldByValue(type.target)];
  return type.kind === 'record' || type.kind === 'union' ? type.fields.map((field) => heldByValue(field.type)) : [];
}

function heldByValue(ref: TypeRef): TypeRef {
  return ref.kind === 'fixedArray' ? heldByValue(ref.of) : ref;
}

/** A record may point at itself, but an alias of a pointer to itself names nothing. */
function checkAliasEnds(start: LibraryType, library: Library, lookup: TypeLookup): void {
  let type: LibraryType | undefined = start;
  for (let steps = 0; type?.kind === 'alias'; steps++) {
    checkLimit('derivation', steps);
    const target = innermost(type.target);
    type = target.kind === 'local' ? lookup.find(target, library)?.type : undefined;
    if (type === start) throw damaged(`the type ${JSON.stringify(start.name)} is defined in terms of itself`);
  }
}

function innermost(ref: TypeRef): TypeRef {
  if (ref.kind === 'pointer') return innermost(ref.to);
  return ref.kind === 'safearray' || ref.kind === 'fixedArray' ? innermost(ref.of) : ref;
}
