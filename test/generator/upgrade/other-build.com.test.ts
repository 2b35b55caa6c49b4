import { describe, expect, test } from 'vitest';
import { buildGauges } from '../../fixtures/upgrade/build.js';
import { importWrapper } from '../../support/fixtures.js';

const builds = { 1: await buildGauges(1), 2: await buildGauges(2) };
const wrappers = { 1: await importWrapper(builds[1].tlb), 2: await importWrapper(builds[2].tlb) };

/** Enough calls for the runtime to turn to its fastest path. */
const MANY = 2000;

const onlyIn = {
  1: { Removed: [], Start: [] },
  2: { Inserted: [], Reused: ['a', 'b'], Begin: [] },
};
const measureArguments = { 1: [3], 2: ['cm', 3] };

describe.each([
  ['Gauge', 1, 2],
  ['Gauge', 2, 1],
  ['DispatchGauge', 1, 2],
  ['DispatchGauge', 2, 1],
] as const)('%s from the wrapper of build %i, on build %i', (name, own, other) => {
  const create = (build: 1 | 2) => new wrappers[own][name]({ dll: builds[build].binary });

  test('members that both builds have are reached, though their slots and DISPIDs have moved', () => {
    using gauge = create(other);
    expect([gauge.Left(), gauge.Right()]).toEqual(['Left', 'Right']);
    gauge.level = 7;
    expect([gauge.level, gauge.Previous()]).toEqual([7, 'Level']);
  });

  test.each(Object.entries(onlyIn[own]))(
    '%s throws the error that says to regenerate, and calls nothing',
    (member, args) => {
      using gauge = create(other);
      gauge.Left();
      expect(() => gauge[member](...args)).toThrow(/regenerate with: npx axgen$/);
      expect(gauge.Previous()).toBe('Left');
    },
  );

  test('a member whose parameters have changed throws that error too', () => {
    using gauge = create(other);
    gauge.Left();
    expect(() => gauge.Measure(...measureArguments[own])).toThrow(/regenerate/i);
    expect(gauge.Previous()).toBe('Left');
  });

  test('objects of both builds in turn each get their own members', () => {
    using matching = create(own);
    using differing = create(other);
    const answers = new Set<string>();
    for (let count = 0; count < MANY; count++)
      answers.add(matching.Left() + matching.Measure(...measureArguments[own]));
    for (let count = 0; count < MANY; count++)
      answers.add(differing.Left() + matching.Measure(...measureArguments[own]));
    expect([...answers]).toEqual(['LeftMeasure']);
    expect(() => differing.Measure(...measureArguments[own])).toThrow(/regenerate/i);
  });
});
