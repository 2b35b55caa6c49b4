// Ten times the cells or the live objects, against a tenth of them.
import { release } from 'axgen/runtime';
import { growthRows } from '../growth-rows.js';
import type { Row } from '../row.js';
import { race, report } from './race.js';
import { arrays, server, serverOptions } from './subjects.js';

const probe = new server.Probe(serverOptions);

function used(): number {
  gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** `make` gives what it has built, and `free` lets go of that. */
function growth<Made>(what: string, size: number, make: (size: number) => Made, free: (made: Made) => void): Row[] {
  const run = (amount: number) => () => (free(make(amount)), 0);
  const times = race({ small: run(size), large: run(size * 10) }, { count: 1, rounds: 10, prepare: () => gc() });
  const [small, large] = [size, size * 10].map((amount) => {
    const before = used();
    const made = make(amount);
    const bytes = used() - before;
    free(made);
    return bytes;
  });
  const work = `${(size * 10).toLocaleString('en')} ${what}`;
  return growthRows(work, { time: times.small, bytes: small }, { time: times.large, bytes: large });
}

const row = Array.from({ length: 100 }, (_, column) => column + 0.5);
const thereAndBack = (cells: number) => (arrays.Prepare(new Array(cells / row.length).fill(row)), arrays.Give());
const children = (count: number) => Array.from({ length: count }, () => probe.child);

report([
  ...growth('cells, in and out', 200_000, thereAndBack, () => {}),
  ...growth('live objects', 50_000, children, (made) => made.forEach(release)),
]);
