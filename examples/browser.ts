// A browser that follows the page's title and refuses pop-ups.
//   npx --no axgen run examples/browser.ts [URL]
import { ActiveXWindow } from 'axgen/runtime';
import { WebBrowser } from '../generated/SHDocVw.js';
import { openOrExit } from './open-window.js';

const [url = 'about:blank'] = process.argv.slice(2);

using window = openOrExit('The WebBrowser control', () => new ActiveXWindow(WebBrowser, { width: 1024, height: 768 }));
const browser = window.control;

browser.silent = true;
browser.bindTitleChange((event) => {
  window.title = event.Text;
});
browser.bindBeforeNavigate2((event) => console.log('Opening', event.URL));
browser.bindNavigateError((event) => console.error('Could not open', event.URL, 'status', event.StatusCode));
browser.bindNewWindow3((event) => {
  console.log('Refused a new window for', event.bstrUrl);
  event.Cancel = true;
});

browser.Navigate(url);
window.focus();
await window.closed;
