import { basename, isAbsolute, join, parse, relative, resolve, sep } from 'node:path';

/** Where Windows installs components, the more specific first. Their places differ between machines. */
const WINDOWS_FOLDERS = [
  'CommonProgramFiles(x86)',
  'CommonProgramFiles',
  'ProgramFiles(x86)',
  'ProgramFiles',
  'ProgramData',
  'SystemRoot',
];

export function withSlashes(path: string): string {
  return path.split(sep).join('/');
}

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** A path for messages: relative where it lies under the working folder. */
export function displayPath(path: string): string {
  return isInside('.', path) ? relative('.', path) || '.' : resolve(path);
}

function topFolder(path: string): string {
  const { root } = parse(path);
  return join(root, path.slice(root.length).split(sep)[0] ?? '');
}

/** A path as a snapshot in `folder` records it: relative, with forward slashes. On another drive, the name alone. */
export function recordPath(path: string, folder: string): string {
  const way = relative(folder, path);
  return isAbsolute(way) ? basename(path) : withSlashes(way) || '.';
}

/**
 * Like `recordPath`, for a type library, which often lies far from the project. The way there would only spell out
 * this machine's layout, so it is recorded from a Windows folder, or else by its name alone.
 */
export function recordLibraryPath(path: string, folder: string): string {
  const absolute = resolve(path);
  for (const variable of WINDOWS_FOLDERS) {
    const base = process.env[variable];
    if (base && isInside(base, absolute) && !isInside(base, folder)) {
      return `%${variable}%/${withSlashes(relative(base, absolute))}`;
    }
  }
  const isNear = isInside(topFolder(resolve(folder)), absolute);
  return isNear ? recordPath(absolute, folder) : basename(absolute);
}

/** The reverse of `recordPath` and `recordLibraryPath`. A config or snapshot written on Windows may use backslashes. */
export function resolveRecordedPath(recorded: string, folder: string): string {
  const expanded = recorded.replace(/^%([^%]+)%/, (whole, variable: string) => process.env[variable] ?? whole);
  return resolve(folder, expanded.replaceAll('\\', '/'));
}
