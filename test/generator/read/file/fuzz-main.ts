// npm run fuzz -- [ROUNDS] [FIRST_SEED]
import { FORMATS, fuzz } from './fuzz.js';

const [rounds = 50_000, firstSeed = 0] = process.argv.slice(2).map(Number);
for (const format of FORMATS) {
  const { faults, read, refused, emitted } = await fuzz(format, { firstSeed, rounds, emits: Math.ceil(rounds / 10) });
  console.log(`${format}: ${read} read, ${refused} refused, ${emitted} emitted, ${faults.length} faults`);
  for (const fault of faults) console.error(fault);
  if (faults.length > 0) process.exitCode = 1;
}
