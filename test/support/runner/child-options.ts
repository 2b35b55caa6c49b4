import { pathToFileURL } from 'node:url';
import { inCheckout } from '../checkout.js';

// The runtime starts processes and threads from its own files, which here are still TypeScript.
const flag = `--import=${pathToFileURL(inCheckout('test/support/from-source.js'))}`;
process.env.NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ''} ${flag}`;
