import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { OleDate } from 'axgen/runtime';
import { paths } from '../../fixtures/server/index.js';

afterEach(() => vi.unstubAllEnvs());

describe.each([
  { zone: 'America/New_York', januaryOffset: 300, gap: '2024-03-10T02:30:00', serial: 45361 },
  { zone: 'Europe/Berlin', januaryOffset: -60, gap: '2024-03-31T02:30:00', serial: 45382 },
  { zone: 'Australia/Lord_Howe', januaryOffset: -660, gap: '2024-10-06T02:15:00', serial: 45571 },
])('in $zone', ({ zone, januaryOffset, gap, serial }) => {
  test.each(paths)('dates keep their wall-clock time through $path', ({ create }) => {
    vi.stubEnv('TZ', zone);
    expect(new Date(2024, 0, 1).getTimezoneOffset()).toBe(januaryOffset);
    using probe = create();

    expect(probe.EchoDate(OleDate.from(gap)).toString()).toBe(gap);
    expect(probe.received).toMatch(`DATE(${serial}.`);

    const [min, max] = [new Date('0100-01-03T00:00Z'), new Date('9999-12-29T00:00Z')];
    const property = fc.property(fc.date({ min, max, noInvalidDate: true }), (date) => {
      const { year, month, day, hour, minute, second, millisecond } = probe.EchoDate(date);
      const shown = `${month}/${day}/${year}, ${[hour, minute, second].map((part) => `${part}`.padStart(2, '0')).join(':')}`;
      expect([shown, millisecond]).toEqual([
        date.toLocaleString('en-US', { hourCycle: 'h23' }),
        date.getMilliseconds(),
      ]);
    });
    fc.assert(property, { seed: 6, numRuns: 60 });
  });
});
