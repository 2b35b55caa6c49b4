import { rmSync } from 'node:fs';
import { ComError, scope } from 'axgen/runtime';
import { expect, onTestFinished, test } from 'vitest';
import { generate, type GenerateOptions } from '../../../generator/index.js';
import { inCheckout } from '../../support/checkout.js';
import { buildFixture, importWrapper } from '../../support/fixtures.js';

async function scripting(name: string, options: GenerateOptions) {
  const out = `.cache/running/${name}-${process.pid}`;
  onTestFinished(() => rmSync(inCheckout(out), { recursive: true, force: true }));
  await generate({ progid: 'Scripting.Dictionary', out: inCheckout(out), config: false, force: true, ...options });
  return import(/* @vite-ignore */ `../../../${out}/Scripting.ts`);
}

test('an overridden result comes as its class, and an object of another class is refused', async () => {
  const overrides = { 'Dictionary.Item': { type: 'Folder | string' }, 'Dictionary._NewEnum': { type: 'string' } };
  const { Dictionary, FileSystemObject, Folder } = await scripting('narrowed', { overrides });
  scope(() => {
    const files = new FileSystemObject();
    const dictionary = new Dictionary();
    dictionary.Add('folder', files.GetFolder(inCheckout('templates')));
    dictionary.setItem('text', 'plain');
    dictionary.Add('other', files);
    expect(dictionary.item('folder')).toBeInstanceOf(Folder);
    expect(dictionary.item('folder').name).toBe('templates');
    expect(dictionary.item('text')).toBe('plain');
    expect(() => dictionary.item('other')).toThrow(ComError);
    expect([...dictionary]).toEqual(['folder', 'text', 'other']);
  });
});

test('under other naming rules, members and named arguments reach the same server', async () => {
  const overrides = { 'FileSystemObject.BuildPath': { rename: 'join', parameters: { Name: { optional: true } } } };
  const { FileSystemObject } = await scripting('camel', { naming: 'camel', overrides });
  scope(() => {
    const files = new FileSystemObject();
    expect(files.join('C:\\a', { name: 'b' })).toBe('C:\\a\\b');
    expect(files.join('C:\\a')).toBe('C:\\a');
    const stream = files.openTextFile(inCheckout('package.json'), { create: false });
    expect([stream.readLine(), stream.atEndOfStream]).toEqual(['{', false]);
  });
});

test("a module's function calls its DLL", async () => {
  const { GetCurrentProcessId } = await importWrapper((await buildFixture({ idl: 'generating/kernel.idl' })).tlb);
  expect(GetCurrentProcessId()).toBe(process.pid);
});
