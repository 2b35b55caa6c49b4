import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { allClasses, findClass, progidOf } from '../../../runtime/registry/classes.js';
import { nearProgids, resolveClsid } from '../../../runtime/registry/progids.js';
import { registeredTypeLibraries } from '../../../runtime/registry/type-libraries.js';
import { writeClassesKeys } from '../../support/register.js';

const DICTIONARY = '{EE09B103-97E0-11CF-978F-00A02463E06F}';
const guid = (number: number) => `{7D1C0B0${number}-52B3-4C6E-9F41-A8E3D5B70C19}`;
const longPath = `C:\\${'längé\\'.repeat(200)}x.dll`;

await writeClassesKeys({
  'AxgenRegistry.Current\\CurVer': 'AxgenRegistry.Current.2',
  'AxgenRegistry.Current.2\\CLSID': guid(1).toLowerCase(),
  'AxgenRegistry.Loop\\CurVer': 'AxgenRegistry.Loop',
  [`CLSID\\${guid(1)}`]: 'Sixty-four',
  [`CLSID\\${guid(1)}\\LocalServer32`]: 'C:\\Program Files\\A B\\server.exe /automation',
  [`CLSID\\${guid(1)}\\InprocServer32`]: 'ole32.dll',
  [`CLSID\\${guid(1)}\\ProgID`]: 'AxgenRegistry.Current.2',
  [`CLSID\\${guid(1)}\\VersionIndependentProgID`]: 'AxgenRegistry.Current',
  [`Wow6432Node\\CLSID\\${guid(2)}\\InprocServer32`]: longPath,
  [`Wow6432Node\\CLSID\\${guid(2)}\\Implemented Categories\\{40FC6ED4-2438-11CF-A3DB-080036F12502}`]: '',
  [`TypeLib\\${guid(4)}\\2.c\\0\\win32`]: 'C:\\new.tlb',
  [`TypeLib\\${guid(4)}\\2.9\\409\\Win64`]: 'C:\\old.dll\\2',
  [`TypeLib\\${guid(4)}\\2.9\\FLAGS`]: '0',
});

test('a ProgID resolves in any case, and a CLSID to itself', () => {
  expect(resolveClsid('scripting.DICTIONARY')).toBe(DICTIONARY);
  expect(resolveClsid(DICTIONARY.toLowerCase())).toBe(DICTIONARY);
});

test('a ProgID with only CurVer resolves through it, and a circle of them ends', () => {
  expect(resolveClsid('AxgenRegistry.Current')).toBe(guid(1));
  expect(resolveClsid('AxgenRegistry.Loop')).toBeUndefined();
});

test.each(['', 'No.Such', 'Scripting.Dictionary\\', 'Scripting.Dictionary\0x'])('%j is no ProgID', (text) => {
  expect(resolveClsid(text)).toBeUndefined();
});

test('a program is found without its arguments, and its default handler is no DLL server', () => {
  expect(findClass(guid(1))).toMatchObject([
    { bits: 64, description: 'Sixty-four', exe: 'C:\\Program Files\\A B\\server.exe', dll: undefined, control: false },
  ]);
  expect(progidOf(guid(1))).toBe('AxgenRegistry.Current');
});

test('the 32-bit view is read, with long values and control categories', () => {
  expect(findClass(guid(2))).toMatchObject([{ bits: 32, dll: longPath, control: true }]);
  expect(allClasses().filter(({ clsid }) => clsid === guid(2))).toEqual(findClass(guid(2)));
});

test("the user's own classes are read, with environment variables expanded", () => {
  const key = `HKCU\\Software\\Classes\\CLSID\\${guid(3)}\\InprocServer32`;
  execFileSync('reg.exe', ['add', key, '/ve', '/t', 'REG_EXPAND_SZ', '/d', '%SystemRoot%\\x.dll', '/f']);
  expect(findClass(guid(3))[0]).toMatchObject({ bits: 64, scope: 'user', dll: join(process.env.SystemRoot!, 'x.dll') });
});

test('versions and locales of type libraries are hexadecimal', () => {
  expect(registeredTypeLibraries(guid(4))).toMatchObject([
    { major: 2, minor: 12, lcid: 0, platform: 'win32', path: 'C:\\new.tlb' },
    { major: 2, minor: 9, lcid: 0x409, platform: 'win64', path: 'C:\\old.dll\\2' },
  ]);
});

test.each(['Scripting.Dictionry', 'Scripting.Dictionary.7', 'dictionary'])('%s is near a real ProgID', (text) => {
  expect(nearProgids(text)[0]).toBe('Scripting.Dictionary');
});

test('text that resembles nothing, or only a key with no class, has no near ProgID', () => {
  expect(nearProgids('Qqqqqq.Zzzzzz')).toEqual([]);
  expect(nearProgids('AxgenRegistry.Lop')).toEqual([]);
});
