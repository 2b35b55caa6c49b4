const entries = { axgen: '../../../generator/index.ts', 'axgen/runtime': '../../../runtime/index.ts' };

/** A module hook that gives the package's two entries from their sources. */
export function resolve(specifier, context, nextResolve) {
  const source = Object.hasOwn(entries, specifier) ? new URL(entries[specifier], import.meta.url).href : specifier;
  return nextResolve(source, context);
}
