import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { boundsOf, measure, rememberShape } from '../../../runtime/values/array-shape.js';
import { SafeArray } from '../../../runtime/values/safe-array.js';
import { VT } from '../../../runtime/values/vartype.js';

const span = (lower: number, upper: number) => ({ lower, upper });
const table = () => [
  [1, 2, 3],
  [4, 5, 6],
];

test('the first index runs fastest in storage', () => {
  const array = SafeArray.from(VT.I4, table(), [1, -1]);
  expect(array.elements).toEqual([1, 4, 2, 5, 3, 6]);
  expect(array.bounds).toEqual([span(1, 2), span(-1, 1)]);
  expect(array.get(2, -1)).toBe(4);
  expect(array.toArray()).toEqual(table());
  expect(boundsOf(array.toArray())).toEqual(array.bounds);
});

test('resizing keeps each element at its indices, and fills with zeros', () => {
  const array = SafeArray.from(VT.I4, table());
  array.resize([3, span(1, 2)]);
  array.set(2, 2, 9);
  expect(array.toArray().join(' ')).toBe('2,3 5,6 0,9');
  expect(() => array.resize([4])).toThrow(/rank 2 cannot be resized to rank 1/);
});

test('a SafeArray refuses what COM would', () => {
  expect(() => new SafeArray(VT.ARRAY | VT.I4, [1])).toThrow(/without VT.ARRAY/);
  expect(() => new SafeArray(VT.I4, [])).toThrow(/list of dimensions/);
  expect(() => new SafeArray(VT.I4, [span(3, 1)])).toThrow(/are not bounds/);
  expect(() => new SafeArray(VT.I4, [2 ** 16, 2 ** 16])).toThrow(/hold more than/);
  expect(() => new SafeArray(VT.I4, [2], [1])).toThrow(/hold 2 elements, but 1/);
  expect(() => new SafeArray(VT.I4, [2]).get(2)).toThrow(/outside the bounds 0 to 1/);
  expect(() => new SafeArray(VT.I4, [2, 2]).get(0)).toThrow(RangeError);
});

test('a SafeArray prints its type and bounds', () => {
  expect(inspect(new SafeArray(VT.BSTR, [span(1, 2)]))).toBe("SafeArray(VT.BSTR, 1 to 2) [ '', '' ]");
  expect(JSON.stringify(SafeArray.from(VT.UI1, Uint8Array.of(1, 2)))).toBe('[1,2]');
});

test('an array from a server keeps its lower bounds when it grows, and its columns when it has no rows', () => {
  const rows: number[][] = [];
  rememberShape(rows, { vt: VT.I4, bounds: [span(1, 0), span(1, 3)] });
  expect(boundsOf(rows)).toEqual([span(1, 0), span(1, 3)]);
  rows.push([1, 2]);
  expect(boundsOf(rows)).toEqual([span(1, 1), span(1, 2)]);
});

test('an array of arrays from a server keeps its rank', () => {
  const jagged = [[1], [2, 3]];
  rememberShape(jagged, { vt: VT.VARIANT, bounds: [span(0, 1)] });
  expect(measure(jagged)).toEqual([2]);
});

test.each([
  [[[1, 2], [3]], '[1] has length 1, but [0] has length 2'],
  [[[1], 2], '[1] is not an array'],
  [[1, [2]], '[1] is an array, but [0] is not'],
  [[[[1]], [[1, 2]]], '[1][0] has length 2, but [0][0] has length 1'],
])('%j is ragged', (nested, message) => {
  expect(() => measure(nested)).toThrow(message);
});

test.each([0, 1])('an array that contains itself at index %i is refused', (index) => {
  const cycle: unknown[] = [1, 2];
  cycle[index] = cycle;
  expect(() => measure(cycle)).toThrow(/contains itself/);
});

test('one row may be used twice', () => {
  const row = [1, 2];
  expect(measure([row, row, row])).toEqual([3, 2]);
});
