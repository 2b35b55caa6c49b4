import { expect, test } from 'vitest';
import { FORMATS, fuzz } from './fuzz.js';

test.each(FORMATS)('a mutated %s file generates or is refused, with no hang and no huge allocation', async (format) => {
  const { faults, read, refused } = await fuzz(format, { rounds: 1000, emits: 20 });
  expect(faults).toEqual([]);
  // Mutations that all miss, or all hit the signature, would show nothing.
  expect(Math.min(read, refused)).toBeGreaterThan(50);
});
