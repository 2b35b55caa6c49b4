import type { Plugin } from 'vitest/config';
import { compileFixture } from '../compile-fixture.js';
import { generateWrapper } from '../generate-wrapper.js';

const tasks = { compileFixture, generateWrapper };
const prefix = 'virtual:host-task/';

/** A Windows program cannot wait for a Unix one, so a test under Wine asks for the work by importing a virtual module. */
export const hostTasks: Plugin = {
  name: 'host-tasks',
  resolveId: (id) => (id.startsWith(prefix) ? `\0${id}` : undefined),
  async load(id) {
    if (!id.startsWith(`\0${prefix}`)) return undefined;
    const [name, argument] = JSON.parse(Buffer.from(id.slice(prefix.length + 1), 'base64url').toString());
    return `export default ${JSON.stringify(await tasks[name as keyof typeof tasks](argument))};`;
  },
};

/** Runs a task where the compilers are. Paths travel relative to the checkout, as both sides read those alike. */
export async function onHost<Name extends keyof typeof tasks>(
  name: Name,
  argument: Parameters<(typeof tasks)[Name]>[0],
): Promise<string> {
  if (!process.env.AXGEN_WINE_WORKER) return tasks[name](argument as never);
  const id = prefix + Buffer.from(JSON.stringify([name, argument])).toString('base64url');
  return (await import(/* @vite-ignore */ id)).default;
}
