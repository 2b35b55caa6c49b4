import { realpathSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { transpile } from './transpile.js';

const underWine = process.platform === 'win32' && 'WINECONFIGDIR' in process.env;

/** @type {import('node:module').ResolveHook} */
export async function resolve(specifier, context, nextResolve) {
  const resolved = await nextResolve(sourceOf(specifier, context.parentURL) ?? specifier, context);
  return underWine && resolved.url.startsWith('file:') ? { ...resolved, url: followLinks(resolved.url) } : resolved;
}

/** @type {import('node:module').LoadHook} */
export async function load(url, context, nextLoad) {
  if (!url.startsWith('file:') || !/\.m?ts$/.test(new URL(url).pathname)) return nextLoad(url, context);
  const file = fileURLToPath(url);
  return { format: 'module', source: await transpile(await readFile(file, 'utf8'), file), shortCircuit: true };
}

/**
 * As in TypeScript, `./x.js` and `./x` mean `./x.ts` where that exists. Packages run the JavaScript that they ship.
 * @param {string} specifier
 * @param {string | undefined} parent
 * @returns {string | undefined}
 */
function sourceOf(specifier, parent) {
  if (!/^(\.\.?(\/|$)|file:)/.test(specifier) || !parent?.startsWith('file:')) return undefined;
  // An extension that is added would end up in the query.
  if (/[?#]/.test(specifier)) return undefined;
  const names = /\.m?js$/.test(specifier)
    ? [specifier.replace(/js$/, 'ts')]
    : [`${specifier}.ts`, `${specifier}/index.ts`];
  const urls =
    parent.includes('/node_modules/') && !parent.endsWith('ts') ? [] : names.map((name) => new URL(name, parent));
  return urls.find(isFile)?.href;
}

/**
 * @param {URL} url
 * @returns {boolean}
 */
function isFile(url) {
  try {
    return statSync(url).isFile();
  } catch {
    return false;
  }
}

/**
 * Node does not see Unix links under Wine, and pnpm puts a package's dependencies beside where its link leads.
 * @param {string} url
 * @returns {string}
 */
function followLinks(url) {
  const { search, hash } = new URL(url);
  return pathToFileURL(realpathSync.native(fileURLToPath(url))).href + search + hash;
}
