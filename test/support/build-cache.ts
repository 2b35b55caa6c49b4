import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { inCheckout } from './checkout.js';

/** Every file in a folder, and below it if `recursive`. */
export function filesIn(folder: string, recursive = false): string[] {
  const entries = readdirSync(folder, { recursive, withFileTypes: true }).filter((entry) => entry.isFile());
  return entries.map((entry) => join(entry.parentPath, entry.name)).sort();
}

/** Gives the folder, relative to the checkout, that `build` fills for these settings and input files. It builds once. */
export async function cachedBuild(
  kind: string,
  settings: unknown,
  inputs: readonly string[],
  build: (folder: string) => Promise<void>,
): Promise<string> {
  const hash = createHash('sha256').update(JSON.stringify(settings));
  for (const file of inputs) hash.update(readFileSync(file));
  const result = `.cache/${kind}/${hash.digest('hex').slice(0, 16)}`;
  const folder = inCheckout(result);
  if (existsSync(folder)) return result;

  await mkdir(dirname(folder), { recursive: true });
  const staging = await mkdtemp(`${folder}-`);
  try {
    await build(staging);
    await rename(staging, folder).catch((error: unknown) => {
      // Another test file may have finished the same build first.
      if (!existsSync(folder)) throw error;
    });
  } finally {
    await rm(staging, { recursive: true, force: true });
  }
  return result;
}
