// Xvfb has no window manager, and Wine waits two seconds for one whenever a window closes, unless its prefix says not
// to. Import this before the process first uses COM.
import koffi from 'koffi';
import { underWine } from './checkout.js';

const HKEY_CURRENT_USER = 0x80000001 | 0;
const REG_SZ = 1;

if (underWine) {
  const setValue = koffi.load('advapi32.dll').func('int RegSetKeyValueW(intptr_t, str16, str16, int, str16, int)');
  setValue(
    HKEY_CURRENT_USER,
    'Software\\Wine\\X11 Driver',
    'Managed',
    REG_SZ,
    'N',
    Buffer.byteLength('N\0', 'utf16le'),
  );
}
