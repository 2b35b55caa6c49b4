import { expect, test } from 'vitest';
import { defineLibrary, scope } from '../../../runtime/index.js';
import { buildGauges } from '../../fixtures/upgrade/build.js';
import { Dial, DispatchGauge } from '../../fixtures/upgrade/format-1/generated/Gauges.js';

const { binary: dll } = await buildGauges(1);

test('a wrapper from the first release still runs', () => {
  scope(() => {
    const dial = new Dial({ dll });
    const amounts: number[] = [];
    dial.bindChange((event) => amounts.push(event.amount));
    dial.level = 7;
    expect([dial.level, amounts, Dial.progid]).toEqual([7, [7], 'Acme.Gauge.1']);
    expect([dial.part.port(), dial.tune(440, { mask: 1 }), dial.start()]).toEqual(['Left', 'Tune', 'Start']);
    expect(new DispatchGauge({ dll }).measure(3)).toBe('Measure');
  });
});

test('a wrapper that needs a later runtime says so when it is loaded', () => {
  const header = { contract: 1000, name: 'Gauges', libid: '', version: [1, 0], regenerate: 'npx axgen' } as const;
  expect(() => defineLibrary(header)).toThrow(/Gauges needs runtime contract 1000.*Update axgen/);
});
