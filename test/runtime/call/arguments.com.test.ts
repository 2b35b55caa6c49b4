import { describe, expect, test } from 'vitest';
import { Empty, isSame, Missing, Nothing, ref, scope, variant, VT } from 'axgen/runtime';
import { expectNoLeak, failureOf, options, paths, wrapper } from '../../fixtures/server/index.js';

const LEFT_OUT = 'ERROR(0x80020004)';

describe.each(paths)('through $path', ({ create }) => {
  test.each([
    [[1], `I4(1) ${LEFT_OUT} I4(7) BSTR('four') ${LEFT_OUT}`],
    [[1, undefined, undefined, undefined, 5], `I4(1) ${LEFT_OUT} I4(7) BSTR('four') I4(5)`],
    [[1, Empty, 3, undefined, null], "I4(1) EMPTY I4(3) BSTR('four') NULL"],
    [[1, { fourth: 'named', second: 2 }], `I4(1) I4(2) I4(7) BSTR('named') ${LEFT_OUT}`],
    [[1, 2, { fifth: 'e', third: undefined }], "I4(1) I4(2) I4(7) BSTR('four') BSTR('e')"],
  ])('an argument that is left out gets its default and drops no later one: %j', (args, seen) => {
    using probe = create();
    expectNoLeak(() => {
      probe.Optionals(...args);
      expect(probe.received).toBe(seen);
    });
  });

  test('a name that is unknown or given twice, and a required argument left out, are refused', () => {
    using probe = create();
    expect(() => probe.Optionals(1, { sixth: 6 })).toThrow(/sixth/);
    expect(() => probe.Optionals(1, 2, { second: 2 })).toThrow(/second/);
    expect(failureOf(() => probe.Add(1, Missing))).toMatchObject({
      code: 'DISP_E_PARAMNOTOPTIONAL',
      argument: 'second',
    });
  });

  test('an [in] pointer takes the plain value', () => {
    using probe = create();
    expectNoLeak(() => {
      probe.Pointers('1', 'two');
      expect(probe.received).toBe(`I4(1) BSTR('two') ${LEFT_OUT}`);
    });
  });

  test('the rest of the arguments arrive as one array', () => {
    using probe = create();
    expectNoLeak(() => {
      probe.Rest('a', 1, 'b');
      expect(probe.received).toBe("BSTR('a') VARIANT[0..1](I4(1) BSTR('b'))");
    });
  });

  test('a by-reference argument is coerced going in, and may be a plain value', () => {
    using probe = create();
    const [value, previous] = [ref('5'), ref()];
    probe.ExchangeI2(6, value, previous);
    expect([value.value, previous.value]).toEqual([6, 5]);
    probe.ExchangeI2(6, 4, previous);
    expect(previous.value).toBe(4);
  });

  test('by-reference strings and variants are freed, whether the call succeeds or fails', () => {
    using probe = create();
    using held = new wrapper.Probe(options);
    expectNoLeak(() =>
      scope(() => {
        probe.ExchangeString('new', ref('old'), ref());
        probe.ExchangeVariant(['new'], ref(held), ref());
        failureOf(() => probe.FailHolding(held, ref('old')));
        failureOf(() => probe.Mixed(1, 2, 'c', 4, 5, held, new Date(), 999, true, 1));
      }),
    );
  });

  test('an object is assigned by putref, and anything else by put', () => {
    using probe = create();
    using other = new wrapper.Probe(options);
    expectNoLeak(() => {
      for (const [value, seen] of [
        [other, 'putref'],
        ['text', 'put'],
        [Nothing, 'putref'],
        [null, 'put'],
      ]) {
        probe.value = value;
        expect(probe.received).toBe(seen);
      }
    });
  });

  test('a property with only a putref takes an object or null', () => {
    using probe = create();
    using other = new wrapper.Probe(options);
    probe.partner = other;
    using partner = probe.partner;
    expect(isSame(partner, other)).toBe(true);
    probe.partner = null;
    expect(probe.partner).toBeNull();
  });

  test('a property takes its arguments', () => {
    using probe = create();
    probe.setCell(1, 2, 30);
    expect(probe.received).toBe('1 2 30');
    expect([probe.cell(1, 2), probe.cell(2, 1)]).toEqual([30, 0]);
  });

  test('an object is asked for the declared interface', () => {
    using probe = create();
    using other = new wrapper.Probe(options);
    using stranger = new wrapper.Spy(options);
    other.number = 9;
    using untyped = probe.EchoUnknown(other);
    expect(probe.NumberOf(untyped)).toBe(9);
    expect(failureOf(() => probe.NumberOf(stranger))).toMatchObject({ code: 'DISP_E_TYPEMISMATCH', argument: 'other' });
  });
});

test('a pointer to numbers takes a typed array as its buffer', () => {
  using probe = new wrapper.RawProbe(options);
  const [value, previous] = [Int32Array.of(1, 2), new Int32Array(1)];
  probe.ExchangeI4(9, value, previous);
  expect([...value, ...previous]).toEqual([9, 2, 1]);
});

test.each(['Probe', 'RawProbe'])('%s fills in an [lcid] parameter', (name) => {
  using english = new wrapper[name](options);
  using german = new wrapper[name]({ ...options, lcid: 0x407 });
  using child = german.child;
  expectNoLeak(() => expect([english.Locale(0), german.Locale(0), child.Locale(0)]).toEqual([0x409, 0x407, 0x407]));
});

// Wine's DispInvoke gets both wrong, so the spy stands in for the dispinterface.
test('the rest of the arguments may be none, or arrays', () => {
  using probe = new wrapper.Probe(options);
  using spy = new wrapper.Spy(options);
  probe.Rest('a');
  expect(probe.received).toBe("BSTR('a') VARIANT[0..-1]()");
  probe.Rest('a', [1], [2]);
  expect(probe.received).toBe("BSTR('a') VARIANT[0..1](VARIANT[0..0](I4(1)) VARIANT[0..0](I4(2)))");
  spy.NoteAll([1], [2]);
  expect(spy.received).toBe('id=13 lcid=0x409 flags=1 VARIANT[0..0](I4(1)) VARIANT[0..0](I4(2))');
  spy.NoteAll();
  expect(spy.received).toBe('id=13 lcid=0x409 flags=1');
});

describe.each(['Spy', 'SilentSpy'])('what Invoke gets from the wrapper of %s', (name) => {
  test('trailing arguments are dropped, and a gap is marked', () => {
    using spy = new wrapper[name](options);
    expectNoLeak(() => {
      spy.Note(undefined, 2);
      expect(spy.received).toMatch(/^id=10 lcid=0x409 flags=[13] ERROR\(0x80020004\) I4\(2\)$/);
    });
  });

  test('a put names its value, after the other arguments', () => {
    using spy = new wrapper[name]({ ...options, lcid: 0x407 });
    expectNoLeak(() => {
      spy.setSlot('k', 1);
      expect(spy.received).toBe("id=12 lcid=0x407 flags=4 BSTR('k') -3: I4(1)");
      spy.setSlot('k', spy);
      expect(spy.received).toBe("id=12 lcid=0x407 flags=8 BSTR('k') -3: DISPATCH(object)");
    });
  });

  test('references have exactly the declared type', () => {
    using spy = new wrapper[name](options);
    spy.NoteReferences(ref(1), ref(2), ref(variant(VT.UI1, 3)));
    expect(spy.received).toMatch(/ &I2\(1\) &BSTR\('2'\) &UI1\(3\)$/);
  });

  test('a result of another type than declared is decoded as it came', () => {
    using spy = new wrapper[name](options);
    expectNoLeak(() => {
      for (const value of [1, 'text', 1.5, null, [1]]) expect(spy.Mistyped(value)).toEqual(value);
    });
  });
});

test('module functions call their entries in the DLL', () => {
  const { Scale, Greet, Absent } = wrapper;
  expect(Scale(1.5, '3')).toBe(4.5);
  expectNoLeak(() => expect(Greet('you')).toBe('Hello, you'));
  expect(failureOf(() => Greet('')).code).toBe('E_INVALIDARG');
  expect(() => Absent()).toThrow(/test-server\.dll/);
});
