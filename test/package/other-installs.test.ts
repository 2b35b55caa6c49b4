import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, test } from 'vitest';
import { folderWith } from '../support/temporary-folder.js';
import { copyCheckout, doMainJob, newProject, packTarball, shell } from './user-project.js';

const pnpm = 'npx --yes -- pnpm@10.34.10';

async function gitUrl(folder: string): Promise<string> {
  const repository = join(folder, 'repository');
  copyCheckout(repository);
  const author = '-c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false';
  await shell(repository, `git init -q && git add -A && git ${author} commit -q -m test`);
  return `git+${pathToFileURL(repository)}#${(await shell(repository, 'git rev-parse HEAD')).trim()}`;
}

// A git install fetches every development package and builds, which takes minutes.
describe.runIf(process.env.AXGEN_ALL_INSTALLS)('the main job runs outside the checkout', { timeout: 900_000 }, () => {
  test('installed by npm from a git URL', async () => {
    const folder = folderWith({});
    const project = newProject(folder);
    await shell(project, `npm install "${await gitUrl(folder)}"`);
    await doMainJob(project, 'npx --no -- axgen');
  });

  test.each([
    ['the tarball', packTarball],
    ['a git URL', gitUrl],
  ])('installed by pnpm from %s', async (_, makeSource) => {
    const folder = folderWith({});
    const source = await makeSource(folder);
    // pnpm builds a package from git only if the project allows that very commit.
    const onlyBuiltDependencies = source.startsWith('git+') ? [`axgen@${source}`] : [];
    const project = newProject(folder, { pnpm: { onlyBuiltDependencies } });
    await shell(project, `${pnpm} add "${source}"`);
    await doMainJob(project, `${pnpm} exec axgen`);
  });
});
