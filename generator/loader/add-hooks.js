import nodeModule from 'node:module';

export const underWine = process.platform === 'win32' && 'WINECONFIGDIR' in process.env;

/**
 * Adds the module hooks that a file exports. Under Wine a trip to Node's hooks thread is slow, so they run on this
 * thread if they can. Elsewhere the version of Node is not ours to choose, and some break on hooks of that kind.
 * @param {URL} url
 */
export async function addHooks(url) {
  const { register, registerHooks } = /** @type {typeof nodeModule & { registerHooks?: (hooks: object) => void }} */ (
    nodeModule
  );
  if (underWine && registerHooks) registerHooks(await import(url.href));
  else register(url, import.meta.url);
}
