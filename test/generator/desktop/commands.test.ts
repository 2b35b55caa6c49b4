import { expect, test } from 'vitest';
import { runAxgen } from '../../support/scripts.js';

test('axgen list prints a table, or JSON', async () => {
  const [text, json] = await Promise.all([
    runAxgen(['list', 'Scripting.Dict*']),
    runAxgen(['list', 'Scripting.Dict*', '--json']),
  ]);
  expect(text.code).toBe(0);
  expect(text.stdout).toMatch(
    /^ProgID or CLSID +Bits +Server +For +Description\nScripting.Dictionary +(32\+)?64 +dll +machine/,
  );
  expect(JSON.parse(json.stdout)).toMatchObject([{ clsid: '{EE09B103-97E0-11CF-978F-00A02463E06F}', control: false }]);
});

test('axgen doctor prints the cause and the cure, and exits with 1', async () => {
  const { code, stdout } = await runAxgen(['doctor', 'Scripting.Dictionry']);
  expect(stdout).toMatch(/^Problem: .*not registered.*Did you mean Scripting.Dictionary\?\nCure: Install it/);
  expect(code).toBe(1);
});
