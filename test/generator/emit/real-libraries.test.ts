import { test } from 'vitest';
import { realLibrary } from '../../support/checkout.js';
import { realLibraryNames } from '../read/file/samples.js';
import { expectWholeWrapper } from './every-library.js';

const names = realLibraryNames();
if (names.length === 0) test.skip('real libraries generate: ../shared/typelibs is absent', () => {});

test.each(names)('%s generates whole, compiles and loads', (name) => expectWholeWrapper(realLibrary(name)), 600_000);
