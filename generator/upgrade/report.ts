import type { Breakage, Change, Difference } from './change.js';

const HEADINGS: Readonly<Record<Breakage, string>> = {
  code: 'Breaks compiling code',
  wrappers: 'Breaks only old wrappers, so regenerating is enough',
  nothing: 'Breaks nothing',
};

const WIDTH = 116;
const VERB_WIDTH = 'removed  '.length;

const PLURALS: Partial<Record<Change['kind'], string>> = { class: 'classes', property: 'properties', alias: 'aliases' };

function plural(kind: Change['kind'], count: number): string {
  return count === 1 ? kind : (PLURALS[kind] ?? `${kind}s`);
}

/** A change on one line, for a list in which its type is not a heading. */
export function describeChange({ change, kind, type, member, oldName, details }: Change): string {
  const name = member === undefined ? type : `${type}.${member}`;
  const what = oldName === undefined ? `${kind} ${name} ${change}` : `${kind} ${oldName} renamed to ${name}`;
  return details.length === 0 ? what : `${what}: ${details.join('; ')}`;
}

function wrapped(indent: string, verb: string, pieces: readonly string[]): string[] {
  const margin = indent.length + VERB_WIDTH;
  const lines: string[] = [];
  let line = (indent + verb).padEnd(margin);
  for (const piece of pieces) {
    if (line.length > margin && line.length + piece.length >= WIDTH) {
      lines.push(line);
      line = ' '.repeat(margin);
    }
    line += line.length > margin ? ` ${piece}` : piece;
  }
  return [...lines, line];
}

function separated(items: readonly string[], separator: string): string[] {
  return items.map((item, index) => (index < items.length - 1 ? item + separator : item));
}

function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return [...groups.values()];
}

/** Changes that differ in nothing but their names share a line. */
function changeLines(changes: readonly Change[], indent: string): string[] {
  return groupBy(changes, ({ change, kind, details }) => [change, kind, ...details].join()).flatMap((group) => {
    const [{ change, kind, details }] = group as [Change];
    const names = group.map(({ type, member = type, oldName }) => (oldName ? `${oldName} to ${member}` : member));
    const list = [...separated(names, ',').slice(0, -1), `${names.at(-1)}${details.length > 0 ? ':' : ''}`];
    return wrapped(indent, change, [plural(kind, group.length), ...list, ...separated(details, ';')]);
  });
}

function section(breaks: Breakage, changes: readonly Change[]): string[] {
  if (changes.length === 0) return [];
  const ofTypes = changes.filter(({ member }) => member === undefined);
  const ofMembers = changes.filter(({ member }) => member !== undefined);
  const types = groupBy(ofMembers, ({ type }) => type).flatMap((group) => [
    `  ${group[0]?.type}`,
    ...changeLines(group, '    '),
  ]);
  return ['', `${HEADINGS[breaks]}:`, ...changeLines(ofTypes, '  '), ...types];
}

/** The report that a person reads: the worst first, and within that by type. */
export function reportText({ from, to, changes }: Difference): string {
  const counts = (['added', 'removed', 'renamed', 'changed'] as const).flatMap((verb) => {
    const count = changes.filter(({ change }) => change === verb).length;
    return count === 0 ? [] : [`${count} ${verb}`];
  });
  const sections = (['code', 'wrappers', 'nothing'] as const).flatMap((level) =>
    section(
      level,
      changes.filter(({ breaks }) => breaks === level),
    ),
  );
  const title = from === to ? `${from} (the same version number)` : `${from} to ${to}`;
  if (changes.length === 0) return `${from === to ? from : title}: no type or member differs.`;
  return [`${title}: ${counts.join(', ')}.`, ...sections].join('\n');
}
