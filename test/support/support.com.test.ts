import koffi from 'koffi';
import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { buildFixture } from './fixtures.js';
import { registerFixture } from './register.js';
import { runSource } from './scripts.js';

const build = (answer: number) =>
  buildFixture({
    idl: 'minimal/minimal.idl',
    sources: ['minimal/minimal.c'],
    output: 'minimal.dll',
    defines: [`ANSWER=${answer}`],
  });

test.each([10, 20])('a fixture is built with its macros (%i) and its GUIDs', async (answer) => {
  const { binary } = await build(answer);
  expect(koffi.load(binary).func('unsigned long answer()')()).toBe(answer + 3);
});

test('a fixture that does not compile fails with the words of the compiler', async () => {
  await build(10);
  await expect(
    buildFixture({ idl: 'minimal/minimal.idl', sources: ['minimal/minimal.c'], output: 'x.dll' }),
  ).rejects.toThrow(/ANSWER.* undeclared/);
});

test('registering a fixture registers its classes and its interfaces', async () => {
  const clsid = '{7A1E0000-5C3B-4D6E-9F10-000000000003}';
  await registerFixture(await build(10), [{ clsid, progid: 'AxgenTest.Minimal' }]);
  const query = (key: string) => execFileSync('reg.exe', ['query', `HKCR\\${key}`], { encoding: 'utf8' });
  expect(query('AxgenTest.Minimal\\CLSID')).toContain(clsid);
  expect(query('Interface\\{7A1E0000-5C3B-4D6E-9F10-000000000002}')).toContain('IMinimal');
});

test('a test can run TypeScript in a child Windows Node', async () => {
  const source = `using x = { [Symbol.dispose]: () => console.log(process.platform as string) }; process.exitCode = 3;`;
  expect(await runSource(source)).toEqual({ code: 3, stdout: 'win32\n', stderr: '' });
});
