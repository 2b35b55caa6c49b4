// Ten times the cells or the live objects, against a tenth of them.
import { setImmediate } from 'node:timers/promises';
import { release } from 'axgen/runtime';
import { growthRows } from '../growth-rows.js';
import type { Row } from '../row.js';
import { report } from './race.js';
import { arrays, server, serverOptions } from './subjects.js';

const ROUNDS = 8;
const probe = new server.Probe(serverOptions);

async function used(): Promise<number> {
  for (let pass = 0; pass < 2; pass++) {
    await setImmediate();
    gc();
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** What is made lives through a turn of the event loop, so that the collector gets to know of it. */
async function cost<Made>(make: () => Made, free: (made: Made) => void) {
  const before = await used();
  const start = performance.now();
  const made = make();
  await setImmediate();
  const making = performance.now() - start;
  const bytes = (await used()) - before;
  const resumed = performance.now();
  free(made);
  return { time: (making + performance.now() - resumed) * 1e6, bytes };
}

async function growth<Made>(
  what: string,
  size: number,
  make: (size: number) => Made,
  free: (made: Made) => void,
): Promise<Row[]> {
  const runs = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, amount] of [size, size * 10].entries()) runs[index].push(await cost(() => make(amount), free));
  }
  const [tenth, whole] = runs.map((costs) => ({
    time: Math.min(...costs.map(({ time }) => time)),
    bytes: costs.map(({ bytes }) => bytes).sort((a, b) => a - b)[ROUNDS >> 1],
  }));
  return growthRows(`${(size * 10).toLocaleString('en')} ${what}`, tenth, whole);
}

const row = Array.from({ length: 100 }, (_, column) => column + 0.5);
const thereAndBack = (cells: number) => (arrays.Prepare(new Array(cells / row.length).fill(row)), arrays.Give());
const children = (count: number) => Array.from({ length: count }, () => probe.child);

report([
  ...(await growth('cells, in and out', 200_000, thereAndBack, () => {})),
  ...(await growth('live objects', 50_000, children, (made) => made.forEach(release))),
]);
