import { test } from 'vitest';
import { wineLibraries } from '../read/file/samples.js';
import { expectWholeWrapper } from './every-library.js';

const libraries = wineLibraries();
if (libraries.length === 0) test.skip("Wine's libraries generate: Wine is not installed", () => {});

test.each(libraries)(
  '$name $resource generates whole, compiles and loads',
  ({ path, resource }) => expectWholeWrapper(path, resource),
  600_000,
);
