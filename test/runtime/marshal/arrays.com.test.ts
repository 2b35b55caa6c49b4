import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { boundsOf, ErrorValue, ref, SafeArray, variant, VT } from 'axgen/runtime';
import { expectNoLeak, failureOf, options, paths, wrapper } from '../../fixtures/server/index.js';

const span = (lower: number, upper: number) => ({ lower, upper });

describe.each(paths)('through $path', ({ create }) => {
  test('a one-based table comes as rows, and goes back with its bounds', () => {
    using probe = create();
    const grid = probe.Grid(2, 3);
    expect(grid).toEqual([
      [101, 102, 103],
      [201, 202, 203],
    ]);
    expect(boundsOf(grid)).toEqual([span(1, 2), span(1, 3)]);
    grid[1][2] = 'last';
    probe.EchoVariant(grid);
    expect(probe.received).toMatch(/^VARIANT\[1\.\.2,1\.\.3\]\(..\(101\) ..\(201\) ..\(102\) .* BSTR\('last'\)\)$/);
  });

  test('any rank and any lower bounds survive', () => {
    using probe = create();
    const bound = fc
      .tuple(fc.integer({ min: -1000, max: 1000 }), fc.nat(3))
      .map(([lower, n]) => span(lower, lower + n - 1));
    const property = fc.property(fc.array(bound, { minLength: 1, maxLength: 4 }), (bounds) => {
      const count = bounds.reduce((product, { lower, upper }) => product * (upper - lower + 1), 1);
      const elements = Array.from({ length: count }, (_, index) => index);
      const seen = `I2[${bounds.map(({ lower, upper }) => `${lower}..${upper}`)}](${elements.join(' ')})`;
      const returned = probe.EchoI2Array(new SafeArray(VT.I2, bounds, elements));
      expect([probe.received, boundsOf(returned)]).toEqual([seen, bounds]);
      probe.EchoVariant(returned);
      expect(probe.received).toBe(seen);
    });
    fc.assert(property, { seed: 5 });
  });

  test.each([
    [[], 'VARIANT[0..-1]()'],
    [[1, 'a', null, undefined], "VARIANT[0..3](I4(1) BSTR('a') NULL EMPTY)"],
    [
      [
        [1, 2],
        [3, 4],
      ],
      'VARIANT[0..1,0..1](I4(1) I4(3) I4(2) I4(4))',
    ],
    [[ErrorValue.from('#DIV/0!')], 'VARIANT[0..0](ERROR(0x800A07D7))'],
    [Uint8Array.of(1, 255), 'UI1[0..1](1 255)'],
    [Buffer.from('xabx').subarray(1, 3), 'UI1[0..1](97 98)'],
    [new Uint8Array(0), 'UI1[0..-1]()'],
    [Int8Array.of(-1), 'I1[0..0](-1)'],
    [Int16Array.of(-1, 2), 'I2[0..1](-1 2)'],
    [Uint16Array.of(65535), 'UI2[0..0](65535)'],
    [Int32Array.of(1, 2, 3).subarray(1), 'I4[0..1](2 3)'],
    [Uint32Array.of(4294967295), 'UI4[0..0](4294967295)'],
    [Float32Array.of(0.5), 'R4[0..0](0.5)'],
    [Float64Array.of(0.5), 'R8[0..0](0.5)'],
    [BigInt64Array.of(-1n), 'I8[0..0](-1)'],
    [BigUint64Array.of(1n), 'UI8[0..0](1)'],
  ])('%o goes as %s', (sent, seen) => {
    using probe = create();
    expect([...probe.EchoVariant(sent)]).toEqual([...sent]);
    expect(probe.received).toBe(seen);
  });

  test('elements are coerced to the declared type', () => {
    using probe = create();
    expect(probe.EchoI4Array(['1', 2.5, true])).toEqual([1, 2, -1]);
    expect(probe.EchoI4Array(Float64Array.of(3.5))).toEqual([4]);
    expect(probe.EchoI4Array(SafeArray.from(VT.BSTR, ['7']))).toEqual([7]);
    expect(failureOf(() => probe.EchoUI1Array([1, 256])).code).toBe('DISP_E_OVERFLOW');
  });

  test('a null array comes as an empty one, and null sends one', () => {
    using probe = create();
    expect(probe.Make(wrapper.Oddity.NullArray)).toEqual([]);
    expect(probe.EchoI4Array(null)).toEqual([]);
    expect(probe.received).toBe('I4[null]');
  });

  test('an array of arrays stays one', () => {
    using probe = create();
    const jagged = probe.Make(wrapper.Oddity.Jagged);
    expect(jagged).toEqual([[0], [0, 0]]);
    probe.EchoVariant(jagged);
    expect(probe.received).toBe('VARIANT[0..1](I2[0..0](0) I2[0..1](0 0))');
    probe.EchoVariant(new SafeArray(VT.VARIANT, [2], [[1], []]));
    expect(probe.received).toBe('VARIANT[0..1](VARIANT[0..0](I4(1)) VARIANT[0..-1]())');
  });

  test('an array from the server keeps its element type when it grows', () => {
    using probe = create();
    const numbers = probe.EchoVariant(variant(VT.ARRAY | VT.I2, [1, 2]));
    numbers.push(3);
    probe.EchoVariant(numbers);
    expect(probe.received).toBe('I2[0..2](1 2 3)');
    numbers.push(40000);
    expect(failureOf(() => probe.EchoVariant(numbers)).code).toBe('DISP_E_OVERFLOW');
  });

  test('megabytes of bytes come back whole, as a Uint8Array', () => {
    using probe = create();
    const bytes = Uint8Array.from({ length: 3_000_001 }, (_, index) => index % 251);
    probe.bytes = bytes;
    expect(probe.bytes).toBeInstanceOf(Uint8Array);
    expect(Buffer.compare(probe.bytes, bytes)).toBe(0);
  });

  test('an array by reference is replaced, and the old one freed', () => {
    using probe = create();
    expectNoLeak(() => {
      const [value, previous] = [ref(['old']), ref()];
      probe.ExchangeArray(['new', 'er'], value, previous);
      expect([value.value, previous.value]).toEqual([['new', 'er'], ['old']]);
    });
  });

  test('an array that cannot be sent gives a clear error, and leaks nothing', () => {
    using probe = create();
    using held = new wrapper.Probe(options);
    const cycle: unknown[] = ['a', held];
    cycle.push(cycle);
    const indirect = new SafeArray(VT.VARIANT, [2], ['a', 0]);
    indirect.set(1, variant(VT.ARRAY | VT.VARIANT, indirect) as never);
    expectNoLeak(() => {
      expect(() => probe.EchoVariant([['a', held], ['b']])).toThrow(/ragged/);
      expect(() => probe.EchoVariant(cycle)).toThrow(/contains itself/);
      expect(() => probe.EchoVariant(indirect)).toThrow(/contains itself/);
      expect(() => probe.EchoVariant(['a', held, Symbol()])).toThrow(/DISP_E_TYPEMISMATCH/);
      expect(() => probe.EchoStringArray(['a', 'b', null])).toThrow(/DISP_E_TYPEMISMATCH/);
    });
  });
});
