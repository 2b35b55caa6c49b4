// `node --import ./test/support/from-source.js x.ts` runs TypeScript against the sources, with no build.
import { addHooks } from '../../generator/loader/add-hooks.js';
import '../../generator/loader/register.js';

await addHooks(new URL('runner/source-entries.js', import.meta.url));
