import { ActiveXWindow, once } from 'axgen/runtime';
import { setTimeout as delay } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { WebBrowser } from '../../../generated/SHDocVw.js';
import { boundsOf, firstChildOf } from './desktop.js';

test('the system browser is hosted, and fills its window', () => {
  using window = new ActiveXWindow('Shell.Explorer.2', { width: 320, height: 200 });
  window.resize(400, 300);
  expect(boundsOf(firstChildOf(window.handle))).toMatchObject({ width: 400, height: 300 });
});

test.each([true, false])('BeforeNavigate2 sees the URL, and Cancel = %s decides whether it goes on', async (cancel) => {
  using window = new ActiveXWindow(WebBrowser, { width: 320, height: 200 });
  const browser = window.control;
  const events = [];
  browser.bindBeforeNavigate2((event) => void (event.Cancel = cancel));
  for (const name of ['DownloadBegin', 'NavigateComplete2', 'NavigateError'])
    browser[`bind${name}`](() => void events.push(name));
  const asked = once(browser, 'BeforeNavigate2');
  browser.Navigate('about:blank');
  expect((await asked).URL).toBe('about:blank');
  await (cancel ? delay(500) : expect.poll(() => events).not.toEqual([]));
  expect(events.length > 0).toBe(!cancel);
});

test("a wrapper made from Windows 10's library binds the events of this system's browser", () => {
  using browser = new WebBrowser();
  const binders = Object.getOwnPropertyNames(WebBrowser.prototype).filter((name) => name.startsWith('bind'));
  const refusals = binders.flatMap((name) => {
    try {
      return (browser[name](() => {}), []);
    } catch (error) {
      return [error.description];
    }
  });
  expect(binders.length - refusals.length).toBeGreaterThan(40);
  expect(refusals.filter((text) => !/has no event/.test(text))).toEqual([]);
});
