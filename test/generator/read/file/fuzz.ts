import { readFileSync } from 'node:fs';
import { getHeapStatistics } from 'node:v8';
import { createContext, Script } from 'node:vm';
import { emitModule } from '../../../../generator/emit/emit.js';
import { InputError } from '../../../../generator/model/input-error.js';
import { planModules } from '../../../../generator/plan/plan.js';
import { readLibraryBytes } from '../../../../generator/read/file/index.js';
import { buildFixture } from '../../../support/fixtures.js';
import { buildExecutable } from './build-executable.js';
import { buildSltg } from './build-sltg.js';

export const FORMATS = ['MSFT', 'SLTG', 'PE'] as const;

const HANG_MS = 20_000;
const HUGE_BYTES = 128 * 1024 * 1024;
const EDGES = [0, 1, 2, 4, 8, 26, 27, 28, 29, 0x64, 0x7f, 0x80, 0xff, 0x7fff, 0x8000, 0xfffe, 0x7fff_ffff, 2 ** 31, -1];
/** Characters that would break out of a name, a string, a comment or a path. */
const HOSTILE = ['*/', '"', "'", '`', '${', '{{', '\\', '\n', '../', ' ', '1', '\xe9'];

/** A linear congruential generator, so that a seed names one file on every system. */
function randomFrom(seed: number) {
  let state = Math.imul(seed + 1, 0x9e37_79b1);
  return (below: number) => {
    state = (Math.imul(state ^ (state >>> 15), 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

/** Changes one to four places among the first `span` bytes. */
function mutate(original: Buffer, span: number, seed: number) {
  const random = randomFrom(seed);
  const file = Buffer.from(original);
  for (let changes = 1 + random(4); changes > 0; changes--) {
    const at = random(span - 8);
    const edge = EDGES[random(EDGES.length)]!;
    const ways = [
      () => (file[at]! ^= 1 << random(8)),
      () => (file[at] = random(256)),
      () => file.writeUInt16LE(edge & 0xffff, at),
      () => file.writeInt32LE(edge | 0, at & ~3),
      () => file.writeInt32LE(original.readInt32LE(random(span - 8) & ~3), at & ~3),
      () => file.write(HOSTILE[random(HOSTILE.length)]!, at, 'latin1'),
    ];
    ways[random(ways.length)]!();
  }
  return random(20) === 0 ? file.subarray(0, random(file.length)) : file;
}

const context = createContext();
const callWork = new Script('work()');
const bytesInUse = () => getHeapStatistics().used_heap_size + getHeapStatistics().external_memory;

/** Only a script's timeout can interrupt a loop that never yields. */
function bounded<Result>(work: () => Result): Result {
  const before = bytesInUse();
  context.work = work;
  try {
    return callWork.runInContext(context, { timeout: HANG_MS });
  } finally {
    if (bytesInUse() - before > HUGE_BYTES) context.huge = true;
  }
}

async function original(format: (typeof FORMATS)[number]) {
  if (format === 'SLTG') return { file: buildSltg(), span: buildSltg().length };
  const kinds = readFileSync((await buildFixture({ idl: 'reading/kinds.idl' })).tlb);
  if (format === 'MSFT') return { file: kinds, span: kinds.length };
  const file = buildExecutable({ libraries: [['NAMED', kinds] as const, [2, kinds] as const] });
  return { file, span: file.indexOf('NAMED', 0, 'utf16le') + 0x100 };
}

/**
 * Reads `rounds` mutations of one of our own files. Each must give a model or an InputError, and so must planning
 * each new model and emitting it, which is slow and so stops after `emits`.
 */
export async function fuzz(format: (typeof FORMATS)[number], { firstSeed = 0, rounds = 0, emits = 0 }) {
  const { file, span } = await original(format);
  const models = new Set<string>();
  const outcome = { refused: 0, read: 0, emitted: 0, faults: [] as string[] };
  for (let seed = firstSeed; seed < firstSeed + rounds; seed++) {
    context.huge = false;
    try {
      const { library } = bounded(() => readLibraryBytes(mutate(file, span, seed), 'fuzzed'));
      outcome.read++;
      if (models.size < models.add(JSON.stringify(library)).size) {
        const [plan] = bounded(() => planModules([{ library }]));
        if (outcome.emitted++ < emits) await emitModule(plan!);
      }
    } catch (error) {
      if (error instanceof InputError && !error.message.includes('fault in axgen')) outcome.refused++;
      else outcome.faults.push(`${format} seed ${seed}: ${(error as Error).stack}`);
    }
    if (context.huge) outcome.faults.push(`${format} seed ${seed}: allocated more than ${HUGE_BYTES} bytes`);
  }
  return { ...outcome, emitted: Math.min(outcome.emitted, emits) };
}
