// `node --import` this file to run TypeScript. It and what it loads are JavaScript, as nothing can compile them yet.
import { register } from 'node:module';

process.setSourceMapsEnabled(true);
register('./hooks.js', import.meta.url);
