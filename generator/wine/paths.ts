import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { isAbsolute, join, relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError } from '../model/input-error.js';
import { prefixFolder } from './wine.js';

/** The absolute path under which Windows Node sees a file of this machine. Off Windows, the prefix must exist. */
export function toWindowsPath(path: string): string {
  const absolute = resolve(path);
  if (process.platform === 'win32') return absolute;
  const candidates = drives()
    .map(({ letter, root }) => ({ letter, rest: relative(root, absolute) }))
    .filter(({ rest }) => rest.split('/')[0] !== '..' && !isAbsolute(rest))
    .sort((a, b) => a.rest.length - b.rest.length);
  const [nearest] = candidates;
  if (!nearest) {
    throw new InputError(
      `No drive of the Wine prefix ${prefixFolder()} reaches ${absolute}. Add one in winecfg, or unset WINEPREFIX.`,
    );
  }
  return `${nearest.letter}\\${nearest.rest.replaceAll('/', '\\')}`;
}

/** The `file:` URL under which Windows Node imports a file of this machine. */
export function toWindowsUrl(path: string): string {
  if (process.platform === 'win32') return pathToFileURL(path).href;
  const [drive, ...names] = toWindowsPath(path).split('\\');
  return `file:///${drive}/${names.map(encodeURIComponent).join('/')}`;
}

function drives(): { letter: string; root: string }[] {
  const devices = join(prefixFolder(), 'dosdevices');
  return readdirSync(devices)
    .filter((name) => /^[a-z]:$/.test(name) && existsSync(join(devices, name)))
    .map((name) => ({ letter: name.toUpperCase(), root: realpathSync(join(devices, name)) }));
}
