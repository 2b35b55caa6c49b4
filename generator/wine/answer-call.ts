// The Windows side of `callOnWindows`.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../model/input-error.js';
import type { Reply, Request } from './call-on-windows.js';

async function answer({ module, name, args }: Request): Promise<Reply> {
  try {
    const exported = await import(module);
    return { value: await exported[name](...args) };
  } catch (error) {
    return {
      failure: error instanceof Error ? error.message : String(error),
      isInputError: error instanceof InputError,
    };
  }
}

const folder = process.argv[2]!;
const request = JSON.parse(readFileSync(join(folder, 'request'), 'utf8')) as Request;
// The caller takes this as the sign that Windows Node can start.
rmSync(join(folder, 'request'));
const reply = await answer(request);
writeFileSync(join(folder, 'reply'), JSON.stringify(reply));
process.exit();
