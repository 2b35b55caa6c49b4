// `node --import ./test/support/from-source.js x.ts` runs TypeScript against the sources, with no build.
import { register } from 'node:module';
import '../../generator/loader/register.js';

register('./runner/source-entries.js', import.meta.url);
