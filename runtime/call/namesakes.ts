import type { MemberSpec } from '../core/descriptors.js';

export function isAscii(name: string): boolean {
  return /^\w*$/.test(name);
}

/** The members of a live interface that may be the wrapper's. */
export function namesakes(members: readonly MemberSpec[], { name, id, kind = 'method' }: MemberSpec): MemberSpec[] {
  const ofKind = members.filter((live) => (live.kind ?? 'method') === kind);
  const wanted = name.toLowerCase();
  const named = ofKind.filter((live) => live.name.toLowerCase() === wanted);
  if (named.length > 0 || isAscii(name)) return named;
  // The system reads a library's names in its own code page, which may garble them.
  return ofKind.filter((live) => live.id === id && !isAscii(live.name));
}
