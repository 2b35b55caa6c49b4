import type { Row } from './row.js';
import { compare } from './windows/race.js';

const MOST = 12;

interface Cost {
  /** In nanoseconds. */
  readonly time: number;
  readonly bytes: number;
}

const megabytes = (bytes: number) => `${(bytes / 2 ** 20).toFixed(1)} MB`;

/** Compares the cost of some work with that of a tenth of it. */
export function growthRows(work: string, tenth: Cost, whole: Cost): Row[] {
  const ratio = whole.bytes / tenth.bytes;
  return [
    compare(`${work}: time`, whole.time, 'a tenth', tenth.time, MOST),
    {
      work: `${work}: memory`,
      measured: megabytes(whole.bytes),
      baseline: `a tenth: ${megabytes(tenth.bytes)}`,
      ratio,
      goal: `at most ${MOST}`,
      met: ratio <= MOST,
    },
  ];
}
