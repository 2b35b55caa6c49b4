// Runs on Windows Node.
import { allClasses, type ClassRegistration } from '../../runtime/registry/classes.js';
import type { ListOptions, RegisteredClass } from './results.js';

export function registeredClasses({ pattern, controls }: ListOptions): RegisteredClass[] {
  const matches = matcher(pattern);
  const byClsid = new Map<string, ClassRegistration[]>();
  for (const entry of allClasses()) byClsid.set(entry.clsid, [...(byClsid.get(entry.clsid) ?? []), entry]);
  return [...byClsid.values()]
    .filter((entries) => entries.some(matches))
    .map(mergeViews)
    .filter((found) => !controls || found.control)
    .sort((a, b) => (sortKey(a) < sortKey(b) ? -1 : 1));
}

/** One class from its entries in several views; the first entry wins. */
export function mergeViews(entries: readonly ClassRegistration[]): RegisteredClass {
  const first = (field: 'progid' | 'description' | 'libid'): string | null =>
    entries.find((entry) => entry[field])?.[field] ?? null;
  return {
    clsid: entries[0]!.clsid,
    progid: first('progid'),
    description: first('description'),
    libid: first('libid'),
    control: entries.some(({ control }) => control),
    servers: entries.flatMap(({ bits, scope, dll, exe }) => [
      ...(dll ? [{ kind: 'dll', bits, scope, path: dll } as const] : []),
      ...(exe ? [{ kind: 'exe', bits, scope, path: exe } as const] : []),
    ]),
  };
}

function sortKey({ progid, clsid }: RegisteredClass): string {
  return `${progid?.toLowerCase() ?? ''}${progid ? ' ' : ''}${clsid}`;
}

/** Thousands of classes are Windows's own plumbing and have no ProgID, so only a pattern or the control mark shows them. */
function matcher(pattern: string | undefined): (entry: ClassRegistration) => boolean {
  if (!pattern) return ({ progid, control }) => progid !== undefined || control;
  const source = pattern
    .replace(/[^*?\w]/g, '\\$&')
    .replace(/\*+/g, '.*')
    .replaceAll('?', '.');
  const expression = new RegExp(/[*?]/.test(pattern) ? `^${source}$` : source, 'i');
  return ({ clsid, progid, versionedProgid, description, dll, exe }) =>
    [clsid, progid, versionedProgid, description, dll?.split('\\').at(-1), exe?.split('\\').at(-1)].some(
      (text) => text !== undefined && expression.test(text),
    );
}
