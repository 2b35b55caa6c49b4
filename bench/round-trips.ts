import { toWindowsPath } from '../generator/wine/paths.js';
import { installWorkers } from '../test/fixtures/local-server/build.js';
import { wrapperFile } from '../test/support/fixtures.js';
import type { Row } from './row.js';
import { measureScript } from './scripts.js';

export async function measure(): Promise<Row[]> {
  const { program } = await installWorkers();
  return measureScript('round-trips.ts', toWindowsPath(await wrapperFile(program.tlb)));
}
