import { expect, test } from 'vitest';
import {
  boundsOf,
  callMethod,
  createObject,
  Currency,
  Decimal,
  Empty,
  Nothing,
  OleDate,
  putProperty,
  SafeArray,
  variant,
  VT,
} from 'axgen/runtime';
import { options, wrapper } from '../../fixtures/server/index.js';

/** Evaluates VBScript in which `sent` is the given value. */
function evaluate(expression: string, sent?: unknown, statements = '') {
  using probe = new wrapper.Probe(options);
  using script = createObject('MSScriptControl.ScriptControl');
  probe.value = sent;
  putProperty(script, 'Language', 'VBScript');
  callMethod(script, 'AddObject', 'probe', probe);
  callMethod(script, 'AddCode', `Dim sent\n${sent === Nothing ? 'Set ' : ''}sent = probe.Value\n${statements}`);
  return callMethod(script, 'Eval', expression);
}

test.each([
  [1, 'Long'],
  [1.5, 'Double'],
  ['a', 'String'],
  [true, 'Boolean'],
  [null, 'Null'],
  [Empty, 'Empty'],
  [Currency.from(1), 'Currency'],
  [Decimal.from(1), 'Decimal'],
  [OleDate.fromSerial(1), 'Date'],
  [new Date(0), 'Date'],
  [variant(VT.I2, 1), 'Integer'],
  [variant(VT.UI1, 1), 'Byte'],
  [variant(VT.R4, 1), 'Single'],
])('VBScript calls %o a %s', (sent, name) => {
  expect(evaluate('TypeName(sent)', sent)).toBe(name);
});

test('VBScript sees Nothing, and the types of arrays', () => {
  const [vbArray, vbVariant, vbByte] = [8192, 12, 17];
  expect(evaluate('sent Is Nothing', Nothing)).toBe(true);
  expect(evaluate('VarType(sent)', [1])).toBe(vbArray + vbVariant);
  expect(evaluate('VarType(sent)', Uint8Array.of(1))).toBe(vbArray + vbByte);
});

test.each([
  ['CCur(12.3456)', Currency.from('12.3456')],
  ['DateSerial(2024, 3, 31)', OleDate.from('2024-03-31')],
  ['CInt(7)', 7],
  ['Null', null],
  ['Empty', undefined],
  ['1 = 1', true],
  ['Array(1, "a")', [1, 'a']],
])('%s comes from VBScript as %o', (expression, value) => {
  expect(evaluate(expression)).toStrictEqual(value);
});

test.each(['1899-12-29T06:00:00', '0100-01-01T00:00:01', '2024-02-29T23:59:59', '9999-12-31T12:00:00'])(
  'VBScript reads the same parts from %s',
  (text) => {
    const date = OleDate.from(text);
    const parts = ['Year', 'Month', 'Day', 'Hour', 'Minute', 'Second', 'Weekday'].map((name) => `${name}(sent)`);
    const { year, month, day, hour, minute, second, dayOfWeek } = date;
    expect(evaluate(`Array(${parts})`, date)).toEqual([year, month, day, hour, minute, second, dayOfWeek]);
  },
);

test('a[row][column] is a(row, column) in VBScript', () => {
  const table = [
    ['a', 'b', 'c'],
    ['d', 'e', 'f'],
  ];
  expect(evaluate('Array(UBound(sent, 1), UBound(sent, 2), sent(0, 2), sent(1, 0))', table)).toEqual([1, 2, 'c', 'd']);
  const oneBased = SafeArray.from(VT.VARIANT, table, [1, 5]);
  expect(evaluate('Array(UBound(sent, 1), UBound(sent, 2), sent(2, 6))', oneBased)).toEqual([2, 7, 'e']);
});

test('a(i, j, k) in VBScript is a[i][j][k]', () => {
  const cube = evaluate('cube', 0, 'Dim cube(1, 2, 3)\ncube(1, 0, 2) = "here"\ncube(1, 2, 3) = "last"') as string[][][];
  expect(boundsOf(cube).map(({ upper }) => upper)).toEqual([1, 2, 3]);
  expect([cube[1][0][2], cube[1][2][3], cube[0][0][0]]).toEqual(['here', 'last', undefined]);
});
