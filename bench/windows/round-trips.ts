// The server counts the calls that reach it, in its message filter.
import { pathToFileURL } from 'node:url';
import { getProperty, promised, release } from 'axgen/runtime';
import type { Row } from '../row.js';
import { compare, race, report } from './race.js';

const CALLS = 200;

const { LocalWorker, InProcessWorker } = await import(pathToFileURL(process.argv[2]).href);
const worker = new LocalWorker();
const isolated = new InProcessWorker({ isolated: true });

async function countTrips(work: string, call: (index: number) => unknown, most?: number): Promise<Row> {
  await call(0);
  const before = worker.callcount;
  for (let index = 0; index < CALLS; index++) await call(index);
  // Reading the count is a call too.
  const trips = (worker.callcount - before - 1) / CALLS;
  return {
    work,
    measured: `${Number(trips.toFixed(2))} round trip${trips === 1 ? '' : 's'}`,
    baseline: "the server's own count",
    goal: most === undefined ? '' : `at most ${most}`,
    met: most === undefined ? undefined : trips <= most,
  };
}

function readThroughChild(): void {
  const { child } = worker;
  void child.text;
  release(child);
}

const adding = (target: typeof worker) => (count: number) => {
  let sum = 0;
  for (let index = 0; index < count; index++) sum = target.Add(sum, index);
  return sum;
};

const rows = [
  await countTrips('a call to another process, once bound', (index) => worker.Add(index, 1), 1),
  await countTrips('the same, late-bound', () => getProperty(worker, 'Text'), 1),
  await countTrips('the same, promised', (index) => promised(worker).Add(index, 1)),
  await countTrips('getting an object there, one call on it, and its release', readThroughChild),
];
const times = race({ isolated: adding(isolated), program: adding(worker) }, { count: CALLS, rounds: 7 });
report([...rows, compare('a call to an isolated object', times.isolated, 'a server program in C', times.program)]);
