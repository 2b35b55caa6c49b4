import { describe, expect, test } from 'vitest';
import { getProperty, liveObjects, Nothing, release, scope, undecoded, variant, VT } from 'axgen/runtime';
import { expectNoLeak, options, paths, wrapper } from '../../fixtures/server/index.js';

describe.each(paths)('an undecoded variant, through $path', ({ create }) => {
  test.each([
    [variant(VT.I2, 5), 'I2(5)'],
    [Nothing, 'DISPATCH(null)'],
    [['a', variant(VT.R4, 0.5), Nothing], "VARIANT[0..2](BSTR('a') R4(0.5) DISPATCH(null))"],
  ])('keeps the exact types that decoding would lose: %o', (sent, seen) => {
    using probe = create();
    probe.value = sent;
    expectNoLeak(() => {
      using raw = undecoded(() => probe.value);
      probe.EchoVariant(raw);
      expect(probe.received).toBe(seen);
    });
  });

  test('can be decoded and coerced until it is released', () => {
    using probe = create();
    const raw = undecoded(() => probe.EchoVariant('12'));
    expect([raw.vt, raw.decode(), probe.EchoI4(raw)]).toEqual([VT.BSTR, '12', 12]);
    release(raw);
    expect(() => probe.EchoVariant(raw)).toThrow(/released/);
  });

  test('may hold an object or a null array, and belongs to its scope', () => {
    scope(() => {
      const probe = create();
      const object = undecoded(() => probe.EchoVariant(probe.child));
      expect(getProperty(object.decode(), 'Number')).toBe(1);
      probe.Pointers(
        0,
        undecoded(() => probe.Make(wrapper.Oddity.NullArray)),
        object,
      );
      expect(probe.received).toBe('I4(0) I4[null] DISPATCH(object)');
      expect(() => undecoded(() => probe.number)).toThrow(/gives a VARIANT/);
    });
  });
});

test('an undecoded array of objects leaves no wrapper behind when it is converted, or refused', () => {
  using probe = new wrapper.Probe(options);
  using item = new wrapper.Probe(options);
  probe.value = [item];
  using raw = undecoded(() => probe.value);
  const before = liveObjects();
  probe.EchoVariantArray(raw).forEach(release);
  expect(() => probe.NumberOf(raw)).toThrow(/DISP_E_TYPEMISMATCH/);
  expect(liveObjects()).toBe(before);
});
