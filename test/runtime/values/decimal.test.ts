import { inspect } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Decimal } from '../../../runtime/values/decimal.js';

test.each([
  ['79228162514264337593543950335', 2n ** 96n - 1n, 0],
  ['-7.9228162514264337593543950335', 1n - 2n ** 96n, 28],
  ['0.0000000000000000000000000001', 1n, 28],
  ['1.500', 1500n, 3],
])('%s is exact in both directions', (text, coefficient, scale) => {
  expect(Decimal.from(text)).toMatchObject({ coefficient, scale });
  expect(Decimal.fromParts(coefficient, scale).toString()).toBe(text);
});

test('any coefficient and scale survive text', () => {
  const coefficients = fc.bigInt({ min: 1n - 2n ** 96n, max: 2n ** 96n - 1n });
  fc.assert(
    fc.property(coefficients, fc.nat(28), (coefficient, scale) => {
      expect(Decimal.from(Decimal.fromParts(coefficient, scale).toString())).toMatchObject({ coefficient, scale });
    }),
    { seed: 1 },
  );
});

test.each([
  ['0.00000000000000000000000000025', '0.0000000000000000000000000002'],
  ['7.9228162514264337593543950336', '7.922816251426433759354395034'],
  ['79228162514264337593543950335.4', '79228162514264337593543950335'],
  [1e21, '1000000000000000000000'],
])('%s is rounded once, to %s', (source, text) => {
  expect(Decimal.from(source).toString()).toBe(text);
});

test('what does not fit throws', () => {
  expect(() => Decimal.from('79228162514264337593543950335.5')).toThrow(/overflows/);
  expect(() => Decimal.fromParts(2n ** 96n, 0)).toThrow(/overflows/);
  expect(() => Decimal.fromParts(1n, 29)).toThrow(/0 to 28/);
  expect(() => Decimal.from(null as never)).toThrow(TypeError);
});

test('it compares by value, rounds and prints', () => {
  expect(Decimal.from('1.0').equals('1.00')).toBe(true);
  expect(Decimal.MIN.compare(Decimal.MAX)).toBe(-1);
  expect(Decimal.from('2.665').round(2).toString()).toBe('2.66');
  expect(Decimal.MAX.toLocaleString('en-US')).toBe('79,228,162,514,264,337,593,543,950,335');
  expect(inspect(Decimal.from('1.50'))).toBe('Decimal(1.50)');
  expect(JSON.stringify(Decimal.from('1.50'))).toBe('"1.50"');
});
