import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { emitModule } from '../../../generator/emit/emit.js';
import { InputError } from '../../../generator/model/input-error.js';
import { inCheckout } from '../../support/checkout.js';
import { folderWith } from '../../support/temporary-folder.js';
import { fixtureLibrary, load, wrap } from './wrappers.js';

const library = await fixtureLibrary('shop');
const builtIn = await wrap(library);

test('one template can be replaced, however its file was saved', async () => {
  const method = '\ufeff{{name}}({{list parameters}}): {{result}} {\r\n  return "{{name}}" as never;\r\n}\r\n';
  const wrapped = await wrap(library, { templates: folderWith({ 'method.hbs': method, 'notes.txt': '' }) });
  expect(load(wrapped).exports.IOrder.prototype.Audit()).toBe('Audit');
  expect(wrapped.text).toContain('get orderid(): number {');
  expect(wrapped.text).not.toMatch(/[\r\ufeff]/);
});

test('copies of the built-in templates give the same text', async () => {
  expect(readdirSync(inCheckout('templates'))).toContain('method.hbs');
  expect((await wrap(library, { templates: inCheckout('templates') })).files).toEqual(builtIn.files);
});

test.each([
  [{ 'methods.hbs': '' }, /methods\.hbs replaces no template.*method\.hbs/],
  [{ 'notes.txt': '' }, /holds no \.hbs file/],
  [{ 'method.hbs': '{{#if name}}' }, /method\.hbs cannot be used: Parse error/],
  [{ 'method.hbs': '{{nmae}}() {}' }, /method\.hbs cannot be used: "nmae" not defined/],
  [{ 'method.hbs': '{{name}}(: {}' }, /not valid, so nothing was written\. Check .*method\.hbs\.\n.*\n.*\(: \{\}/],
])('%j is refused', async (files, message) => {
  const error = await wrap(library, { templates: folderWith(files) }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test('a missing folder is named', async () => {
  await expect(wrap(library, { templates: join(folderWith({}), 'gone') })).rejects.toThrow(/gone cannot be read/);
});

test('text that is not TypeScript never replaces a file, even from the built-in templates', async () => {
  const broken = { ...builtIn.plan, header: { ...builtIn.plan.header, runtimeValues: ['not valid!'] } };
  await expect(emitModule(broken, { replaces: () => true })).rejects.toThrow('This is a fault in axgen');
  await expect(emitModule(broken)).rejects.toThrow('This is a fault in axgen');
});
