import { execFileSync } from 'node:child_process';
import { findProgram } from '../../../generator/wine/wine.js';

/** Each program that the tests run, and the Debian packages that bring it. */
const packagesByProgram = {
  wine: ['wine', 'wine64'],
  widl: ['wine64-tools', 'libwine-dev'],
  'x86_64-w64-mingw32-gcc': ['gcc-mingw-w64-x86-64-win32'],
  'i686-w64-mingw32-gcc': ['gcc-mingw-w64-i686-win32'],
  Xvfb: ['xvfb', 'xauth'],
};

export function installMissingPackages(): void {
  const missing = Object.entries(packagesByProgram).filter(([program]) => !findProgram(program));
  if (missing.length === 0) return;
  if (!findProgram('apt-get')) {
    throw new Error(`The tests need these programs on the path: ${missing.map(([program]) => program).join(', ')}`);
  }
  const packages = missing.flatMap(([, names]) => names);
  const isRoot = process.getuid?.() === 0;
  console.error(`The tests need ${packages.join(', ')}. Installing with ${isRoot ? '' : 'sudo '}apt-get.`);
  for (const args of [['update'], ['install', '--yes', '--no-install-recommends', ...packages]]) {
    const command = ['DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq', '-o', 'DPkg::Lock::Timeout=300', ...args];
    execFileSync(isRoot ? 'env' : 'sudo', isRoot ? command : ['env', ...command], {
      stdio: ['inherit', 'ignore', 'inherit'],
    });
  }
}
