import { pathToFileURL } from 'node:url';

export const [dll, wrapper] = process.argv.slice(2);
export const { Swatch, SwatchThread } = await import(pathToFileURL(wrapper).href);
