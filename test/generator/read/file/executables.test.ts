import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { librariesInFile, readLibraryBytes, readLibraryFile } from '../../../../generator/read/file/index.js';
import { buildFixture } from '../../../support/fixtures.js';
import { buildExecutable } from './build-executable.js';
import { buildSltg } from './build-sltg.js';
import { compiled, folderWith } from './samples.js';

const [kinds, empty] = await Promise.all([compiled('kinds'), compiled('empty')]);
const several = buildExecutable({
  libraries: [
    ['EXTRA', empty],
    [3, kinds],
    [12, buildSltg()],
  ],
});

test.each(['x64', 'x86'] as const)("a linker's %s DLL is read, whatever its extension", async (arch) => {
  const spec = { idl: 'reading/kinds.idl', sources: ['reading/module.c'], output: 'kinds.dll', arch };
  const folder = folderWith({ 'kinds.olb': readFileSync((await buildFixture(spec)).binary) });
  const { library, warnings } = readLibraryFile(join(folder, 'kinds.olb'));
  expect(library).toEqual(readLibraryBytes(kinds, 'kinds.tlb').library);
  expect(warnings).toEqual([]);
});

test('of several libraries the lowest number is read, even if it is not 1, and the others are named', () => {
  const { library, warnings } = readLibraryBytes(several, 'a.ocx');
  expect(library.name).toBe('Kinds');
  expect(warnings).toEqual(['a.ocx: read type library 3; the file also holds 12, "EXTRA". Choose with --resource.']);
});

test('a resource is chosen by its number, not its position', () => {
  expect(readLibraryBytes(several, 'a.ocx', { resource: 12 })).toMatchObject({
    library: { name: 'Legacy' },
    warnings: [],
  });
  expect(() => readLibraryBytes(several, 'a.ocx', { resource: 1 })).toThrow(
    'a.ocx: there is no type library 1 in it. --resource can be 3, 12',
  );
});

test('a resource with a name instead of a number is read', () => {
  const file = buildExecutable({ libraries: [['IDR_TYPELIB1', kinds]], bits: 64 });
  expect(readLibraryBytes(file, 'a.dll').library.name).toBe('Kinds');
});

test('a bare library is its own resource 1 and has no other', () => {
  expect(readLibraryBytes(kinds, 'a.tlb', { resource: 1 }).library.name).toBe('Kinds');
  expect(() => readLibraryBytes(kinds, 'a.tlb', { resource: 2 })).toThrow('Leave out --resource');
});

test('a .NET assembly that carries a library is read', () => {
  const file = buildExecutable({ libraries: [[1, kinds]], dotNet: true });
  expect(readLibraryBytes(file, 'a.dll').library.name).toBe('Kinds');
});

test('one damaged resource does not hide the others', () => {
  const file = buildExecutable({
    libraries: [
      [1, kinds.subarray(0, 100)],
      [2, empty],
    ],
  });
  expect(librariesInFile(join(folderWith({ 'a.dll': file }), 'a.dll'))).toEqual([
    { libid: '{F11E0001-0000-4000-8000-000000000000}', version: { major: 1, minor: 0 }, lcid: 0, resource: 2 },
  ]);
});
