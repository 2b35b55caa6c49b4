import { describe, expect, test } from 'vitest';
import { Bytes } from '../../../../generator/read/file/bytes.js';
import { storedConstant } from '../../../../generator/read/file/constants.js';
import { readLibraryBytes } from '../../../../generator/read/file/index.js';
import { compiled, segmentOffset, typeNamed } from './samples.js';

const read = (file: Buffer) => readLibraryBytes(file, 'kinds.tlb').library;
const file = await compiled('kinds');
const library = read(file);

const STDOLE = '{00020430-0000-0000-C000-000000000046}';
const local = (name: string) => ({ kind: 'local', name });
const pointer = (to: object) => ({ kind: 'pointer', to });
const guid = (last: number) => `{F11E0000-0000-4000-8000-00000000000${last}}`;
const member = (type: string, name: string) => typeNamed(library, type).functions.find((f) => f.name === name);

describe('the header', () => {
  test('gives the name, the LIBID, a two-digit minor version and the imports', () => {
    expect(library).toMatchObject({ name: 'Kinds', libid: guid(0), version: { major: 2, minor: 12 }, lcid: 0 });
    expect(library.imports).toEqual([{ libid: STDOLE, version: { major: 2, minor: 0 } }]);
  });

  test('is one dword longer with flag 0x100', async () => {
    const withHelpDll = await compiled('kinds', { defines: ['HELP_DLL'] });
    expect([file, withHelpDll].map((bytes) => bytes.readUInt32LE(0x14) & 0x100)).toEqual([0, 0x100]);
    expect(read(withHelpDll)).toEqual(library);
  });

  test('may be followed by no types and no string table', async () => {
    expect(read(await compiled('empty'))).toStrictEqual({
      name: 'Empty',
      libid: '{F11E0001-0000-4000-8000-000000000000}',
      version: { major: 1, minor: 0 },
      lcid: 0,
      imports: [],
      types: [],
    });
  });
});

test('a 32-bit library gives the same slots and records as a 64-bit one', async () => {
  const narrow = await compiled('kinds', { arch: 'x86' });
  expect(narrow.equals(file)).toBe(false);
  expect(read(narrow)).toEqual(library);
});

test('the model survives JSON', () => {
  expect(JSON.parse(JSON.stringify(library))).toStrictEqual(library);
});

test('a name with a wrong length spoils no other name', () => {
  const patched = Buffer.from(file);
  patched[patched.indexOf('Negative', segmentOffset(file, 7)) - 4] = 3;
  expect(JSON.stringify(read(patched))).toBe(JSON.stringify(library).replace('Negative', 'Neg'));
});

test('enum values are exact, whether in the record or in the table of values', () => {
  expect(typeNamed(library, 'Size')).toEqual({
    kind: 'enum',
    name: 'Size',
    help: 'Sizes',
    guid: guid(1),
    constants: Object.entries({ Small: 1, Negative: -2, Large: 0x400_0000, Lowest: -(2 ** 31) }).map(
      ([name, value]) => ({
        name,
        value: { kind: 'i4', value },
      }),
    ),
  });
});

test('records, unions and aliases keep their types', () => {
  expect(typeNamed(library, 'Point')).toEqual({
    kind: 'record',
    name: 'Point',
    fields: [
      { name: 'x', type: { kind: 'i2' } },
      { name: 'y', type: { kind: 'r8' } },
      { name: 'label', type: { kind: 'bstr' } },
      { name: 'grid', type: { kind: 'fixedArray', of: { kind: 'ui1' }, lengths: [2, 3] } },
    ],
  });
  expect(typeNamed(library, 'Either')).toMatchObject({ kind: 'union', fields: [{ name: 'whole' }, { name: 'real' }] });
  expect(typeNamed(library, 'Handle')).toEqual({ kind: 'alias', name: 'Handle', target: { kind: 'i4' } });
});

test('a dual interface appears in its vtable form, with slots that go on from its base', () => {
  expect(typeNamed(library, 'IShape')).toMatchObject({
    binding: 'dual',
    help: 'A shape',
    base: { kind: 'imported', libid: STDOLE, guid: '{00020400-0000-0000-C000-000000000046}' },
    functions: [
      { kind: 'get', name: 'Caption', dispid: 0, slot: 7, help: 'Its name', returns: { kind: 'hresult' } },
      { kind: 'put', name: 'Caption', dispid: 0, slot: 8 },
      { kind: 'putref', name: 'Parent', slot: 9, parameters: [{ type: pointer(local('IShape')) }] },
      { name: 'Join', vararg: true, parameters: [{ type: { kind: 'safearray', of: { kind: 'variant' } } }] },
      { name: 'Draw', slot: 11 },
      { name: 'Defaults', dispid: -4, hidden: true },
    ],
  });
  expect(typeNamed(library, 'ICircle')).toMatchObject({ base: local('IShape'), functions: [{ slot: 13 }] });
  expect(typeNamed(library, 'IPlain')).toMatchObject({
    binding: 'vtable',
    hidden: true,
    functions: [
      { restricted: true, slot: 3 },
      { slot: 4, returns: { kind: 'i4' } },
    ],
  });
});

test('parameters keep their attributes', () => {
  expect(member('IShape', 'Draw').parameters).toEqual([
    { name: 'count', type: pointer({ kind: 'i4' }), in: true, out: true },
    { name: 'style', type: { kind: 'variant' }, in: true, optional: true },
    { name: 'locale', type: { kind: 'i4' }, in: true, lcid: true },
    { name: 'done', type: pointer({ kind: 'bool' }), out: true, retval: true },
  ]);
});

test('defaults have their exact type and value', () => {
  expect(member('IShape', 'Defaults').parameters.map((parameter) => parameter.default)).toEqual([
    { kind: 'i2', value: -1 },
    { kind: 'i4', value: -(2 ** 31) },
    { kind: 'bool', value: true },
    { kind: 'bstr', value: 'a"b' },
    { kind: 'nothing' },
    { kind: 'ui1', value: 200 },
    { kind: 'ui4', value: 0xffff_ffff },
  ]);
});

// widl cannot write these, so they are given as they lie in memory.
test.each([
  [4, '0000c03f', 'r4', '1.5'],
  [5, '0000000000000080', 'r8', '-0'],
  [7, '000000000000f4bf', 'date', '-1.25'],
  [6, 'ffffffffffffff7f', 'currency', '922337203685477.5807'],
  [6, 'ceffffffffffffff', 'currency', '-0.005'],
  [20, '0000000000000080', 'i8', '-9223372036854775808'],
  [21, 'ffffffffffffffff', 'ui8', '18446744073709551615'],
  [14, '0e001c80ffffffffffffffffffffffff', 'decimal', '-7.9228162514264337593543950335'],
  [10, '04000280', 'error', 0x8002_0004 | 0],
])('a stored constant of VARTYPE %i (%s) is exact', (vt, hex, kind, value) => {
  expect(storedConstant(vt, new Bytes(Buffer.from(hex, 'hex')), 0)).toEqual({ kind, value });
});

test('a dispinterface has properties, and methods without slots', () => {
  expect(typeNamed(library, 'ShapeEvents')).toEqual({
    kind: 'interface',
    name: 'ShapeEvents',
    guid: guid(5),
    binding: 'dispatch',
    properties: [{ name: 'Fired', dispid: 1, type: { kind: 'i4' }, readonly: true }],
    functions: [
      {
        kind: 'method',
        name: 'Moved',
        dispid: 2,
        parameters: [{ name: 'distance', type: { kind: 'i4' }, in: true }],
        returns: { kind: 'void' },
      },
    ],
  });
  expect(typeNamed(library, 'PlainView')).toMatchObject({ binding: 'dispatch', base: local('IPlain'), functions: [] });
});

test('a dispinterface that claims to be dual gets no slots', () => {
  const patched = Buffer.from(file);
  patched[segmentOffset(file, 0) + library.types.indexOf(typeNamed(library, 'ShapeEvents')) * 0x64 + 0x30] |= 0x40;
  expect(read(patched)).toEqual(library);
});

test('a coclass lists its interfaces with their roles', () => {
  expect(typeNamed(library, 'Circle')).toEqual({
    kind: 'coclass',
    name: 'Circle',
    guid: guid(7),
    creatable: true,
    control: true,
    licensed: true,
    interfaces: [
      { type: local('ICircle'), default: true },
      { type: local('IPlain'), restricted: true },
      { type: local('ShapeEvents'), default: true, source: true },
    ],
  });
  expect(typeNamed(library, 'Shape')).not.toHaveProperty('creatable');
});

test('a module names its DLL and exports', () => {
  expect(typeNamed(library, 'Functions')).toMatchObject({
    dll: 'kinds.dll',
    functions: [{ name: 'Numbered', entry: 7, parameters: [{ type: { kind: 'lpwstr' } }] }],
  });
});
