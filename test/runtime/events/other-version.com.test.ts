import { cast, release } from 'axgen/runtime';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { Swatch, dll, liveCounts } from '../../fixtures/control/swatch.js';
import { buildFixture, importWrapper } from '../../support/fixtures.js';

const { Swatch: OtherSwatch } = await importWrapper((await buildFixture({ idl: 'control/other-version.idl' })).tlb);

let other, swatch;
beforeEach(() => {
  other = new OtherSwatch({ dll });
  swatch = cast(other, Swatch);
});
afterEach(() => {
  release(other);
  release(swatch);
  expect(liveCounts()).toEqual({ controls: 0, sinks: 0 });
});

test('events whose DISPIDs and parameters have moved reach the handlers and fields of their names', () => {
  const events = [];
  other.bindMoved((event) => void events.push(['moved', event]));
  other.bindClosing((event) => void events.push(['closing', event]));
  swatch.RaiseMoved(1, 2);
  swatch.RaiseClosing('why', false);
  expect(events).toEqual([
    ['moved', { X: 1, Y: 2 }],
    ['closing', { Reason: 'why' }],
  ]);
});

test('a renamed parameter is found by its position', () => {
  let seen;
  other.bindNote((event) => void (seen = event));
  swatch.RaiseAny(8, 'hello');
  expect(seen).toEqual({ Words: 'hello' });
});

test("a vtable sink has the control's slots, not the wrapper's", () => {
  const requests = [];
  other.bindApprove(({ Request }) => requests.push(Request) > 0);
  expect([swatch.RaiseMeasured(3), swatch.RaiseApprove('leave'), swatch.RaiseWeigh()]).toEqual([3, '-1|', 0]);
  expect(requests).toEqual(['leave']);
});

test('wrappers of two versions share one connection', () => {
  const events = [];
  other.bindMoved((event) => void events.push(Object.entries(event).join()));
  swatch.bindMoved((event) => void events.push(Object.entries(event).join()));
  swatch.RaiseMoved(1, 2);
  expect(events).toEqual(['Y,2,X,1', 'X,1,Y,2']);
});

test.each([
  ['bindVanished', /has no event OnVanished/],
  ['bindKey', /OnKey.*no parameter Modifiers/],
  ['bindTick', /OnTick.*Count.*another type/],
  ['bindExtra', /does not fire.*DSwatchExtras/],
])('%s, which the control cannot serve, says to regenerate', (binder, cause) => {
  expect(() => other[binder](() => {})).toThrow(cause);
  expect(() => other[binder](() => {})).toThrow(/regenerate.*axgen/is);
  expect(swatch.livesinks).toBe(0);
});
