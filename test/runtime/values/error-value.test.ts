import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { ErrorValue } from '../../../runtime/values/error-value.js';

test.each([
  [-2146826246, '#N/A'],
  [-2146826281, '#DIV/0!'],
  [-2146826273, '#VALUE!'],
] as const)('%i is the cell error %s', (signed, name) => {
  expect(new ErrorValue(signed).cellError).toBe(name);
  expect(ErrorValue.from(name).scode).toBe(signed + 2 ** 32);
});

test('other codes print in hexadecimal', () => {
  expect(new ErrorValue(5).cellError).toBeUndefined();
  expect(inspect(new ErrorValue(0x80020004))).toBe('ErrorValue(0x80020004)');
  expect(JSON.stringify([new ErrorValue(5), ErrorValue.from('#REF!')])).toBe('["0x00000005","#REF!"]');
});

test('what is no code is refused', () => {
  expect(() => new ErrorValue(2 ** 32)).toThrow(/32-bit/);
  expect(() => ErrorValue.from('toString' as never)).toThrow(/Use one of #NULL!/);
});
