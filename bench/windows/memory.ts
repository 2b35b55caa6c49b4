// Whether a long run of mixed calls, failing ones included, makes the process grow.
import { setImmediate } from 'node:timers/promises';
import { makeMixedCalls } from '../../test/fixtures/server/mixed-calls.js';
import { report } from './race.js';
import { server, serverOptions } from './subjects.js';

const BATCH = 10_000;
const MOST = 1.05;

async function memoryAfter(calls: number): Promise<NodeJS.MemoryUsage> {
  for (let made = 0; made < calls; made += BATCH) {
    makeMixedCalls(server, serverOptions, BATCH);
    await setImmediate();
  }
  gc();
  await setImmediate();
  gc();
  return process.memoryUsage();
}

const early = await memoryAfter(100_000);
const late = await memoryAfter(900_000);
const megabytes = (bytes: number) => `${(bytes / 2 ** 20).toFixed(1)} MB`;

report(
  (
    [
      ['Resident memory', 'rss'],
      ['JavaScript heap', 'heapUsed'],
    ] as const
  ).map(([name, key]) => ({
    work: `${name} after 1,000,000 mixed calls`,
    measured: megabytes(late[key]),
    baseline: `${megabytes(early[key])} after 100,000`,
    ratio: late[key] / early[key],
    goal: `at most ${MOST}`,
    met: late[key] / early[key] <= MOST,
  })),
);
