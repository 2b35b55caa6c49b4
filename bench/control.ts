import { toWindowsPath } from '../generator/wine/paths.js';
import { buildControl } from '../test/fixtures/control/build.js';
import { wrapperFile } from '../test/support/fixtures.js';
import type { Row } from './row.js';
import { measureScript } from './scripts.js';

/** Runs a script of bench/windows that uses the test control, through bench/windows/swatch.ts. */
export async function measureWithControl(script: string): Promise<Row[]> {
  const { binary, tlb } = await buildControl();
  return measureScript(script, toWindowsPath(binary), toWindowsPath(await wrapperFile(tlb)));
}
