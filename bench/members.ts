// Planning and emitting an interface with ten times the members.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { emitModule } from '../generator/emit/emit.js';
import type { Library } from '../generator/model/library.js';
import { planModules } from '../generator/plan/plan.js';
import { growthRows } from './growth-rows.js';
import type { Row } from './row.js';

const MEMBERS = 2000;
const ROUNDS = 7;

function libraryWith(count: number): Library {
  const functions = Array.from({ length: count }, (_, index) => ({
    kind: index % 2 === 0 ? ('method' as const) : ('get' as const),
    name: `Member${index}`,
    dispid: index + 1,
    parameters: [{ name: 'Key', type: { kind: 'variant' as const }, in: true as const }],
    returns: { kind: 'bstr' as const },
  }));
  const guid = '{5E7A0000-91C4-4B7D-8A20-0000000000B1}';
  const types = [
    { kind: 'interface' as const, binding: 'dispatch' as const, name: 'Wide', guid, functions, properties: [] },
  ];
  return { name: 'Growth', libid: guid, version: { major: 1, minor: 0 }, lcid: 0, imports: [], types };
}

async function generate(library: Library) {
  const [plan] = planModules([{ library }]);
  return { plan, files: await emitModule(plan, { replaces: () => false }) };
}

export async function measure(): Promise<Row[]> {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  const used = () => (collect(), process.memoryUsage().heapUsed);
  const sizes = [MEMBERS, MEMBERS * 10].map((count) => ({ library: libraryWith(count), time: Infinity, bytes: 0 }));
  const kept = [];
  for (let round = 0; round < ROUNDS; round++) {
    for (const size of sizes) {
      const before = used();
      const start = performance.now();
      kept.push(await generate(size.library));
      size.time = Math.min(size.time, (performance.now() - start) * 1e6);
      size.bytes = used() - before;
    }
  }
  return growthRows(`generating ${(MEMBERS * 10).toLocaleString('en')} members`, sizes[0], sizes[1]);
}
