import { expect, test } from 'vitest';
import { TypeLookup } from '../../../generator/model/lookup.js';
import { withPacking } from '../../../generator/model/packing.js';

const library = (libid: string, types: object[], more = {}) => ({
  name: libid,
  libid,
  version: { major: 1, minor: 0 },
  lcid: 0,
  imports: [],
  types,
  ...more,
});
const local = (name: string) => ({ kind: 'local', name });
const imported = (libid: string, index: number) => ({ kind: 'imported', libid, index });
const alias = (name: string, target: object) => ({ kind: 'alias', name, target });
const enumeration = (name: string) => ({ kind: 'enum', name, constants: [] });

test('types that share a name are told apart', () => {
  const own = library('A', [alias('Mode', { ...local('Mode'), occurrence: 1 }), enumeration('Mode')]);
  expect(new TypeLookup().followAliases(local('Mode'), own).type).toBe(own.types[1]);
});

test('aliases are followed across libraries, and the end is relative to its own library', () => {
  const other = library('B', [enumeration('Mode'), alias('Modes', { kind: 'pointer', to: local('Mode') })]);
  const own = library('A', [alias('One', imported('B', 0)), alias('Many', imported('B', 1))]);
  const lookup = new TypeLookup([other]);
  expect(lookup.followAliases(local('One'), own)).toEqual({ library: other, ref: local('Mode'), type: other.types[0] });
  expect(lookup.followAliases(local('Many'), own)).toEqual({ library: other, ref: other.types[1].target });
});

test('stdole is known unasked, and a missing library is not', () => {
  const color = imported('{00020430-0000-0000-C000-000000000046}', 6);
  expect(new TypeLookup().followAliases(color, library('A', [])).ref).toEqual({ kind: 'ui4' });
  expect(new TypeLookup().find(imported('B', 0), library('A', []))).toBeUndefined();
});

test('a position refers to the version that was imported', () => {
  const second = { major: 2, minor: 0 };
  const lookup = new TypeLookup([
    library('B', [enumeration('Old')]),
    library('B', [enumeration('New')], { version: second }),
  ]);
  const own = library('A', [], { imports: [{ libid: 'B', version: second }] });
  expect(lookup.find(imported('B', 0), own)?.type.name).toBe('New');
});

test('cycles across libraries end', () => {
  const circular = (own: string, other: string) =>
    library(own, [alias(own, imported(other, 0)), { kind: 'interface', name: `I${own}`, base: imported(other, 1) }]);
  const [a, b] = [circular('A', 'B'), circular('B', 'A')];
  const lookup = new TypeLookup([a, b]);
  expect(lookup.followAliases(local('A'), a).type).toBeUndefined();
  expect(lookup.basesOf(a.types[1], a).map(({ type }) => type.name)).toEqual(['IB']);
});

// Each layout is that of `struct { first; second; }` under `#pragma pack(alignment)`.
test.each([
  ['ui1', 'r8', 4, { alignment: 8, offsets: [0, 8], size: 16 }, undefined],
  ['ui1', 'r8', 4, { alignment: 4, offsets: [0, 4], size: 12 }, 4],
  ['ui1', 'r8', 4, { alignment: 2, offsets: [0, 2], size: 10 }, 2],
  ['ui1', 'r8', 4, { alignment: 1, offsets: [0, 1], size: 9 }, 1],
  ['r8', 'i4', 4, { alignment: 4, offsets: [0, 8], size: 12 }, 4],
  ['i4', 'bstr', 4, { alignment: 4, offsets: [0, 4], size: 8 }, undefined],
  ['i4', 'bstr', 8, { alignment: 4, offsets: [0, 4], size: 12 }, 4],
])('%s then %s, with %i-byte pointers and %j, has packing %s', (first, second, pointerSize, layout, packing) => {
  const fields = [first, second].map((kind) => ({ name: kind, type: { kind } }));
  const packed = withPacking(library('A', [{ kind: 'record', name: 'R', fields }]), pointerSize, [layout]);
  expect(packed.types[0].packing).toBe(packing);
});
