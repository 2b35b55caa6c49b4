import { once } from 'node:events';
import { mkdtemp, open, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from '../model/input-error.js';
import { typeScriptFlags } from './typescript-flags.js';
import type { Progress } from './cache.js';
import { prepareWindowsNode } from './launcher.js';
import { toWindowsPath, toWindowsUrl } from './paths.js';

export interface Request {
  readonly module: string;
  readonly name: string;
  readonly args: readonly unknown[];
}

export type Reply = { readonly value: unknown } | { readonly failure: string; readonly isInputError: boolean };

/**
 * Calls a function that one of our modules exports, in a Windows Node of its own, so that a server which crashes or
 * lingers does no harm. Arguments and the result travel as JSON, and an `InputError` stays one.
 */
export async function callOnWindows<Result>(
  module: URL,
  name: string,
  args: readonly unknown[],
  progress?: Progress,
): Promise<Result> {
  const node = await prepareWindowsNode(progress);
  // Files, not pipes: a server may print what it likes, and Wine's own processes hold inherited pipes open.
  const folder = await mkdtemp(join(tmpdir(), 'axgen-'));
  const log = await open(join(folder, 'log'), 'w');
  try {
    const request: Request = { module: toWindowsUrl(fileURLToPath(module)), name, args };
    await writeFile(join(folder, 'request'), JSON.stringify(request));
    const extension = extname(import.meta.url);
    const entry = toWindowsPath(fileURLToPath(new URL(`answer-call${extension}`, import.meta.url)));
    const flags = extension === '.ts' ? typeScriptFlags() : [];
    const child = node.spawn([...flags, entry, toWindowsPath(folder)], { stdio: ['ignore', log.fd, log.fd] });
    const [code, signal] = await once(child, 'exit');
    const text = await readFile(join(folder, 'reply'), 'utf8').catch(async () => {
      const output = await readFile(join(folder, 'log'), 'utf8');
      throw new Error(`Windows Node ended with ${signal ?? `code ${code}`} before it answered.\n${output}`.trim());
    });
    const reply = JSON.parse(text) as Reply;
    if ('failure' in reply) throw reply.isInputError ? new InputError(reply.failure) : new Error(reply.failure);
    return reply.value as Result;
  } finally {
    await log.close();
    // On Windows, a process that the call started may still hold the log. That must not cost the answer.
    await rm(folder, { recursive: true, force: true }).catch(() => {});
  }
}
