// `node --import` this file to run TypeScript. It and what it loads are JavaScript, as nothing can compile them yet.
import { addHooks } from './add-hooks.js';

process.setSourceMapsEnabled(true);
await addHooks(new URL('hooks.js', import.meta.url));
