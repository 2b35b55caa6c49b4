import { describe, expect, test } from 'vitest';
import type { LiveLibrary } from '../../../../generator/read/live/index.js';
import { readSource } from '../../../../generator/read/live/read-source.js';
import { buildFixture } from '../../../support/fixtures.js';

const stdole = '{00020430-0000-0000-C000-000000000046}';
const guid = (n: number) => `{7A1E0001-5C3B-4D6E-9F10-00000000000${n}}`;
const i4 = { kind: 'i4' };

describe.each(['x64', 'x86'] as const)('a library compiled for %s', async (arch) => {
  const { tlb } = await buildFixture({ idl: 'registry/kinds.idl', arch });
  const { library } = readSource({ file: tlb }, {}) as LiveLibrary;
  const type = (name: string) => library.types.find((candidate) => candidate.name === name);

  test('has its identity and its imports', () => {
    expect(library).toMatchObject({
      name: 'Kinds',
      libid: guid(1),
      version: { major: 2, minor: 12 },
      help: 'Every kind',
    });
    expect(library.imports).toEqual([{ libid: stdole, version: { major: 2, minor: 0 } }]);
  });

  test('gives enums, records, unions, aliases and modules', () => {
    expect(type('Colour')).toMatchObject({
      constants: [
        { name: 'Red', value: { value: 1 } },
        { name: 'Invalid', value: { value: -2 } },
      ],
    });
    expect(type('Cell')).toEqual({
      kind: 'record',
      name: 'Cell',
      fields: [
        { name: 'line', type: { kind: 'i2' } },
        { name: 'values', type: { kind: 'fixedArray', of: { kind: 'r8' }, lengths: [2, 3] } },
      ],
    });
    expect(type('Either')).toMatchObject({ kind: 'union', fields: [{ type: i4 }, { type: { kind: 'r4' } }] });
    expect(type('Handle')).toEqual({ kind: 'alias', name: 'Handle', target: i4 });
    expect(type('Clock')).toMatchObject({
      kind: 'module',
      dll: 'kernel32.dll',
      functions: [{ name: 'Pause', entry: 7 }],
    });
  });

  test('gives a dual interface once, in its vtable form, with slots after those of IDispatch', () => {
    const row = { name: 'Row', type: i4, in: true };
    const item = { name: 'Item', help: 'A cell', dispid: 0, returns: { kind: 'hresult' } };
    expect(type('ISheet')).toEqual({
      kind: 'interface',
      name: 'ISheet',
      guid: guid(2),
      binding: 'dual',
      base: { kind: 'imported', libid: stdole, guid: '{00020400-0000-0000-C000-000000000046}' },
      properties: [],
      functions: [
        {
          ...item,
          kind: 'get',
          slot: 7,
          parameters: [
            row,
            expect.objectContaining({ type: { kind: 'pointer', to: { kind: 'bstr' } }, out: true, retval: true }),
          ],
        },
        { ...item, kind: 'put', slot: 8, parameters: [row, { type: { kind: 'bstr' }, in: true }] },
        {
          kind: 'method',
          name: 'Fill',
          hidden: true,
          dispid: 2,
          slot: 9,
          returns: { kind: 'hresult' },
          parameters: [
            { name: 'With', type: { kind: 'bstr' }, in: true, optional: true, default: { kind: 'bstr', value: 'x' } },
            { name: 'Rows', type: { kind: 'pointer', to: { kind: 'safearray', of: i4 } }, in: true, out: true },
          ],
        },
      ],
    });
  });

  test('gives vtable interfaces, dispinterfaces and classes', () => {
    expect(type('IPlain')).toMatchObject({
      binding: 'vtable',
      functions: [{ slot: 3, parameters: [{ type: { kind: 'local', name: 'Colour' } }] }],
    });
    expect(type('SheetEvents')).toMatchObject({
      binding: 'dispatch',
      properties: [{ name: 'Depth', dispid: 1, type: i4, readonly: true }],
      functions: [{ name: 'Changed', dispid: 2, parameters: [{ name: 'Where', type: { kind: 'variant' } }] }],
    });
    expect(type('Sheet')).toMatchObject({
      creatable: true,
      control: true,
      interfaces: [
        { type: { kind: 'local', name: 'ISheet' }, default: true },
        { type: { kind: 'local', name: 'SheetEvents' }, default: true, source: true },
      ],
    });
  });
});
