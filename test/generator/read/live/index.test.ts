import { afterEach, expect, test, vi } from 'vitest';
import { InputError } from '../../../../generator/model/input-error.js';
import { readLiveLibrary } from '../../../../generator/read/live/index.js';
import { NotRegisteredError } from '../../../../generator/read/live/not-registered-error.js';
import { WineUnavailableError } from '../../../../generator/wine/unavailable-error.js';
import { inCheckout } from '../../../support/checkout.js';

afterEach(() => vi.unstubAllEnvs());

test('a ProgID gives the version of MSXML that it belongs to', async () => {
  const { library, clsid } = await readLiveLibrary({ progid: 'MSXML2.DOMDocument.6.0' });
  expect(library).toMatchObject({ name: 'MSXML2', version: { major: 6, minor: 0 } });
  expect(clsid).toBe('{88D96A05-F192-11D4-A65F-0040963251E5}');
});

test('a misspelt ProgID is not registered, and has near ones', async () => {
  const error = await readLiveLibrary({ progid: 'Scripting.Dictonary' }).catch((error) => error);
  expect(error).toBeInstanceOf(NotRegisteredError);
  expect(error.message).toContain('Scripting.Dictonary is not registered');
  expect(error.nearProgids[0]).toBe('Scripting.Dictionary');
});

test('a file that holds no library is bad input of another kind', async () => {
  const error = await readLiveLibrary({ file: inCheckout('package.json') }).catch((error) => error);
  expect(error.constructor).toBe(InputError);
  expect(error.message).toMatch(/package\.json.*LoadTypeLibEx/);
});

test.skipIf(process.platform === 'win32')('without Wine, the error is of its own kind', async () => {
  vi.stubEnv('PATH', '');
  await expect(readLiveLibrary({ progid: 'Scripting.Dictionary' })).rejects.toThrow(WineUnavailableError);
});
