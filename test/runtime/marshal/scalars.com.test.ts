import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  boundsOf,
  Currency,
  Decimal,
  Empty,
  ErrorValue,
  isSame,
  Missing,
  Nothing,
  OleDate,
  ref,
  scope,
  variant,
  VT,
} from 'axgen/runtime';
import { countAllocations, expectNoLeak, failureOf, options, paths, wrapper } from '../../fixtures/server/index.js';

const signed = (bits: number) => fc.integer({ min: -(2 ** (bits - 1)), max: 2 ** (bits - 1) - 1 });
const unsigned = (bits: number) => fc.integer({ min: 0, max: 2 ** bits - 1 });
const int64 = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
const strings = fc.array(unsigned(16)).map((units) => String.fromCharCode(...units));
const decimals = fc
  .tuple(fc.bigInt({ min: 1n - 2n ** 96n, max: 2n ** 96n - 1n }), fc.nat(28))
  .map((parts) => Decimal.fromParts(...parts));

// `seen` is how the C server prints `example`.
const types = [
  { name: 'I1', vt: VT.I1, values: signed(8), example: -128, seen: 'I1(-128)' },
  { name: 'UI1', vt: VT.UI1, values: unsigned(8), example: 255, seen: 'UI1(255)' },
  { name: 'I2', vt: VT.I2, values: signed(16), example: -32768, seen: 'I2(-32768)' },
  { name: 'UI2', vt: VT.UI2, values: unsigned(16), example: 65535, seen: 'UI2(65535)' },
  { name: 'I4', vt: VT.I4, values: signed(32), example: -2147483648, seen: 'I4(-2147483648)' },
  { name: 'UI4', vt: VT.UI4, values: unsigned(32), example: 4294967295, seen: 'UI4(4294967295)' },
  { name: 'Int', vt: VT.INT, values: signed(32), example: -1, seen: 'INT(-1)' },
  { name: 'UInt', vt: VT.UINT, values: unsigned(32), example: 2147483648, seen: 'UINT(2147483648)' },
  { name: 'I8', vt: VT.I8, values: int64, example: -(2n ** 63n), seen: 'I8(-9223372036854775808)' },
  {
    name: 'UI8',
    vt: VT.UI8,
    values: int64.map((n) => n + 2n ** 63n),
    example: 2n ** 64n - 1n,
    seen: 'UI8(18446744073709551615)',
  },
  { name: 'R4', vt: VT.R4, values: fc.float(), example: Math.fround(0.1), seen: 'R4(0.100000001)' },
  { name: 'R8', vt: VT.R8, values: fc.double(), example: 0.1, seen: 'R8(0.10000000000000001)' },
  { name: 'Bool', vt: VT.BOOL, values: fc.boolean(), example: true, seen: 'BOOL(-1)' },
  { name: 'String', vt: VT.BSTR, values: strings, example: 'a\0b\ud800', seen: "BSTR('a\\u0000b\\ud800')" },
  {
    name: 'Currency',
    vt: VT.CY,
    values: int64.map(Currency.fromScaled),
    example: Currency.from('922337203685477.5807'),
    seen: 'CY(9223372036854775807)',
  },
  {
    name: 'Decimal',
    vt: VT.DECIMAL,
    values: decimals,
    example: Decimal.from('-184467440737095516.18'),
    seen: 'DECIMAL(-0x1:2/2)',
  },
  {
    name: 'Date',
    vt: VT.DATE,
    values: fc.double({ min: -657434, max: 2958465, noNaN: true }).map(OleDate.fromSerial),
    example: OleDate.from('1899-12-29T06:00'),
    seen: 'DATE(-1.25)',
  },
  {
    name: 'Error',
    vt: VT.ERROR,
    values: unsigned(32).map((code) => new ErrorValue(code)),
    example: ErrorValue.from('#N/A'),
    seen: 'ERROR(0x800A07FA)',
  },
];

describe.each(paths)('through $path', ({ create }) => {
  describe.each(types)('$name', ({ name, vt, values, example, seen }) => {
    test('arrives as the server declared it', () => {
      using probe = create();
      probe[`Echo${name}`](example);
      expect(probe.received).toBe(seen);
      probe.EchoVariant(variant(vt, example));
      expect(probe.received).toBe(seen);
    });

    test('survives going in, out, in and out, in a variant and in an array', () => {
      using probe = create();
      const property = fc.property(
        values as fc.Arbitrary<unknown>,
        values as fc.Arbitrary<unknown>,
        (first, second) => {
          expect(probe[`Echo${name}`](first)).toStrictEqual(first);
          expect(probe.EchoVariant(variant(vt, first))).toStrictEqual(first);
          const [value, previous] = [ref(first), ref()];
          probe[`Exchange${name}`](second, value, previous);
          expect([value.value, previous.value]).toStrictEqual([second, first]);
          const array = probe[`Echo${name}Array`]([first, second]);
          expect([[...array], boundsOf(array)]).toStrictEqual([[first, second], [{ lower: 0, upper: 1 }]]);
          expect([...probe.EchoVariant(variant(VT.ARRAY | vt, [first, second]))]).toStrictEqual([first, second]);
        },
      );
      fc.assert(property, { seed: 4 });
    });
  });

  test.each([
    [5, 'I4(5)', 5],
    [2 ** 31, 'R8(2147483648)', 2 ** 31],
    [-0, 'R8(-0)', -0],
    [0.5, 'R8(0.5)', 0.5],
    [5n, 'I8(5)', 5n],
    [2n ** 63n, 'UI8(9223372036854775808)', 2n ** 63n],
    ['', "BSTR('')", ''],
    [false, 'BOOL(0)', false],
    [undefined, 'EMPTY', undefined],
    [null, 'NULL', null],
    [Empty, 'EMPTY', undefined],
    [Nothing, 'DISPATCH(null)', null],
    [new Date(1900, 0, 4, 21), 'DATE(5.875)', OleDate.fromSerial(5.875)],
  ])('%o goes into a variant as %s', (sent, seen, returned) => {
    using probe = create();
    expect(probe.EchoVariant(sent)).toStrictEqual(returned);
    expect(probe.received).toBe(seen);
  });

  test('Missing is the error value of an argument that is left out', () => {
    using probe = create();
    probe.Optionals(1, Missing);
    expect(probe.received).toMatch(/^I4\(1\) ERROR\(0x80020004\) /);
  });

  test.each([
    ['EchoI4', 2.5, 2],
    ['EchoI4', 3.5, 4],
    ['EchoI4', '12', 12],
    ['EchoI4', true, -1],
    ['EchoI8', Number.MAX_SAFE_INTEGER, 2n ** 53n - 1n],
    ['EchoString', 1.5, '1.5'],
    ['EchoShade', 70000, 70000],
    ['EchoCurrency', '922337203685477.5807', Currency.MAX],
    ['EchoCurrency', 12n, Currency.from(12)],
    ['EchoCurrency', 0.1, Currency.from('0.1')],
    ['EchoDecimal', '79228162514264337593543950335', Decimal.MAX],
    ['EchoDecimal', 2n ** 96n - 1n, Decimal.MAX],
  ])('%s takes %o', (member, sent, returned) => {
    using probe = create();
    expect(probe[member](sent)).toStrictEqual(returned);
  });

  test.each([
    ['EchoI2', 40000, 'DISP_E_OVERFLOW'],
    ['EchoI4', 'x', 'DISP_E_TYPEMISMATCH'],
    ['EchoI4', NaN, 'DISP_E_OVERFLOW'],
    ['EchoI4', null, 'DISP_E_TYPEMISMATCH'],
    ['EchoI8', 2n ** 63n, 'DISP_E_OVERFLOW'],
    ['EchoVariant', 2n ** 100n, 'DISP_E_OVERFLOW'],
    ['EchoVariant', Symbol('x'), 'DISP_E_TYPEMISMATCH'],
  ])('%s refuses %o with %s', (member, sent, code) => {
    using probe = create();
    expect(failureOf(() => probe[member](sent))).toMatchObject({
      code,
      member,
      argument: expect.stringMatching(/^value$/i),
    });
  });

  test("text is converted in the object's locale, which is US English unless set", () => {
    using english = create();
    using german = create({ lcid: 0x407 });
    expect([english.EchoR8('1,500'), german.EchoR8('1,500')]).toEqual([1500, 1.5]);
    expect([english.EchoString(1.5), german.EchoString(1.5)]).toEqual(['1.5', '1,5']);
  });

  test('integers, floats and structures share one argument list', () => {
    using probe = create();
    expectNoLeak(() => {
      probe.Mixed(-1, 2.5, 'c', 4.5, 5, 'f', OleDate.fromSerial(7), 8, true, 10.5);
      expect(probe.received).toBe(
        "I2(-1) R8(2.5) BSTR('c') R4(4.5) CY(50000) BSTR('f') DATE(7) UI1(8) BOOL(-1) R4(10.5)",
      );
    });
  });

  test('strings of every length keep every code unit', () => {
    using probe = create();
    for (const length of [0, 1, 31, 32, 33, 255, 256, 4095, 70_000, 3_000_000]) {
      const text = '\udc00é\0x'.repeat(length).slice(0, length);
      probe.text = text;
      expect(probe.text === text, `${length} units`).toBe(true);
    }
  });

  test.each(['Dispatch', 'Unknown', 'Variant'])('an object keeps its identity as %s', (name) => {
    using probe = create();
    using first = new wrapper.Probe(options);
    using second = new wrapper.Probe(options);
    expectNoLeak(() =>
      scope(() => {
        const [value, previous] = [ref(first), ref()];
        probe[`Exchange${name}`](second, value, previous);
        const returned = [probe[`Echo${name}`](first), previous.value, value.value];
        returned.push(...probe[`Echo${name}Array`]([second, first]));
        expect(returned.map((object) => isSame(object, first))).toEqual([true, true, false, false, true]);
        expect(probe[`Echo${name}`](null)).toBeNull();
      }),
    );
  });

  test.each([
    ['NullString', ''],
    ['TrueAsOne', true],
  ])('the oddity %s is read as %j', (which, value) => {
    using probe = create();
    expect(probe.Make(wrapper.Oddity[which])).toBe(value);
  });

  test('a result that is a reference is followed, and one of no Automation type is refused', () => {
    using probe = create();
    expect(probe.Make(wrapper.Oddity.ByReference)).toBe(77);
    expect(failureOf(() => probe.Make(wrapper.Oddity.InvalidType)).code).toBe('DISP_E_BADVARTYPE');
  });
});

test('the count of allocations sees a string that the server holds', () => {
  using probe = new wrapper.Probe(options);
  probe.text = probe.text + 'warm';
  using other = new wrapper.Probe(options);
  other.value = 1;
  const before = countAllocations();
  other.value = 'held';
  expect(countAllocations()).toBe(before + 1);
});
