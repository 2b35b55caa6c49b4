import { Currency, Decimal, Empty, Nothing, OleDate, variant, VT } from 'axgen/runtime';
import { expect, test } from 'vitest';
import type { Constant, TypeRef } from '../../../generator/model/library.js';
import { bstr, dual, i4, library, method } from './models.js';
import { usageErrors } from './type-check.js';
import { build, wrap } from './wrappers.js';

const cases: [Constant, unknown, unknown?][] = [
  [{ kind: 'i4', value: -0x80000000 }, -2147483648],
  [{ kind: 'ui4', value: 0x80000000 }, 2147483648, variant(VT.UI4, 2147483648)],
  [{ kind: 'i2', value: -1 }, -1, variant(VT.I2, -1)],
  [{ kind: 'r8', value: '-0' }, -0, variant(VT.R8, -0)],
  [{ kind: 'r8', value: '-Infinity' }, -Infinity, variant(VT.R8, -Infinity)],
  [{ kind: 'i8', value: '-9223372036854775808' }, -(2n ** 63n), variant(VT.I8, -(2n ** 63n))],
  [{ kind: 'currency', value: '922337203685477.5807' }, Currency.MAX],
  [{ kind: 'decimal', value: '0.0000000000000000000000000001' }, Decimal.fromParts(1n, 28)],
  [{ kind: 'date', value: '-1.25' }, OleDate.from('1899-12-29T06:00')],
  [{ kind: 'bstr', value: "日本\0'\\\r\n\ud800" }, "日本\0'\\\r\n\ud800"],
  [{ kind: 'bool', value: true }, true],
  [{ kind: 'null' }, null],
  [{ kind: 'empty' }, undefined, Empty],
  [{ kind: 'nothing' }, null, Nothing],
];
const constants = cases.map(([value], index) => ({ name: `c${index}`, value }));
const model = library([{ kind: 'module', name: 'Values', functions: [], constants }]);
/** Value classes keep their state private, so they are compared by class and text. */
const comparable = (value: unknown) =>
  [Currency, Decimal, OleDate].some((type) => value instanceof type) ? [value.constructor, String(value)] : value;
const defaultsOf = async (pairs: [TypeRef, Constant][]) => {
  const parameters = pairs.map(([type, value]) => ({ type, in: true as const, default: value }));
  const { specs } = await build(library([dual('IThing', 1, [method('Go', parameters)])]));
  return specs.IThing.Go.params.map((parameter) => comparable(parameter[3]));
};

test('a constant of each VARTYPE has its exact value', async () => {
  const { exports } = await build(model);
  expect(Object.values(exports.Values).map(comparable)).toEqual(cases.map(([, value]) => comparable(value)));
});

test('and its type in declarations', async () => {
  const { files } = await wrap(model, { format: 'js' });
  const code = `import type { Currency } from 'axgen/runtime';
      import { Values } from './Sample.js';
      exactly<Currency>()(Values.c6);
      exactly<number>()(Values.c4);`;
  expect(usageErrors(files, code)).toEqual([]);
});

test('the default of a VARIANT keeps its VARTYPE', async () => {
  const defaults = await defaultsOf(cases.map(([value]) => [{ kind: 'variant' }, value]));
  expect(defaults).toEqual(cases.map(([, plain, typed]) => comparable(typed ?? plain)));
});

test('the default of another type is a value of that type', async () => {
  const number = (value: number): Constant => ({ kind: 'i4', value });
  const pairs: [TypeRef, Constant][] = [
    [{ kind: 'dispatch' }, number(0)],
    [bstr, { kind: 'nothing' }],
    [{ kind: 'bool' }, { kind: 'i2', value: -1 }],
    [{ kind: 'ui4' }, number(-1)],
    [i4, { kind: 'ui4', value: 0x80000000 }],
  ];
  expect(await defaultsOf(pairs)).toEqual([null, '', true, 0xffffffff, -0x80000000]);
});

test('a member of an enum is signed, as servers return it', async () => {
  const flags = { kind: 'enum' as const, name: 'Flags', constants: [constants[1]] };
  expect((await build(library([flags]))).exports.Flags).toEqual({ c1: -0x80000000 });
});
