import { build } from 'esbuild';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { prepareWindowsNode } from '../../generator/wine/launcher.js';
import { filesIn } from '../support/build-cache.js';
import { outcomeOf } from '../support/scripts.js';
import { copyFolder, folderWith, temporaryFolder } from '../support/temporary-folder.js';
import { doMainJob, mainOutput, newProject, packTarball, shell, tool } from './user-project.js';

vi.setConfig({ testTimeout: 600_000, hookTimeout: 600_000 });

const folder = temporaryFolder();
const project = newProject(folder);
const installed = join(project, 'node_modules/axgen');
let tarball: string;

beforeAll(async () => {
  tarball = await packTarball(folder);
  // With no install scripts, nothing can be compiled.
  await shell(project, `npm install --ignore-scripts "${tarball}"`);
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

/** Copies these packages alone out of the user's project. */
function projectWithOnly(packages: string[], files: Record<string, string> = {}): string {
  const target = folderWith(files);
  for (const name of packages) copyFolder(join(project, 'node_modules', name), join(target, 'node_modules', name));
  return target;
}

test('the tarball holds the build with its source maps, the templates and the licence, and no more', () => {
  expect(
    readdirSync(installed)
      .filter((name) => name !== 'node_modules')
      .sort(),
  ).toEqual(['LICENSE', 'README.md', 'dist', 'package.json', 'templates']);
  const built = filesIn(join(installed, 'dist'), true);
  expect(
    built.filter((file) => !/\.(c?js|js\.map|d\.ts)$/.test(file)).map((file) => relative(installed, file)),
  ).toEqual([]);
  const map = JSON.parse(readFileSync(join(installed, 'dist/runtime/index.js.map'), 'utf8'));
  expect(map.sourcesContent[0]).toContain('export');
});

test('publint finds no fault', async () => {
  expect(await shell(folder, `${tool('publint')} run --strict "${tarball}"`)).toContain('All good');
});

test('its types resolve as its modules do', async () => {
  const report = await shell(folder, `${tool('attw')} --profile esm-only --format table-flipped "${tarball}"`);
  expect(report).toContain('axgen/runtime');
});

test("axgen/runtime loads by import and by require, as one copy, without the generator's packages", async () => {
  const script = `
    const required = require('axgen/runtime');
    import('axgen/runtime').then(({ Currency }) => console.log(Currency === required.Currency, String(Currency.from('1.5'))));`;
  const bare = projectWithOnly(['axgen', 'koffi', '@koromix'], { 'load.cjs': script });
  expect(await shell(bare, 'node load.cjs')).toBe('true 1.5\n');
});

describe('after its main job has run outside the checkout', () => {
  beforeAll(() => doMainJob(project, 'npx --no -- axgen'));

  test.each(['esm', 'cjs'] as const)('a minified %s bundle drives COM with only koffi beside it', async (format) => {
    const target = projectWithOnly(['koffi', '@koromix']);
    const name = format === 'esm' ? 'bundle.mjs' : 'bundle.cjs';
    const { warnings } = await build({
      entryPoints: [join(project, 'main.ts')],
      outfile: join(target, name),
      bundle: true,
      minify: true,
      platform: 'node',
      target: 'node20',
      format,
      external: ['koffi'],
      logLevel: 'silent',
    });
    expect(warnings).toEqual([]);
    const node = await prepareWindowsNode();
    expect(await outcomeOf(node.spawn([name], { cwd: target }))).toEqual({ code: 0, stdout: mainOutput, stderr: '' });
  });
});
