import { inspect } from 'node:util';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { OleDate } from '../../../runtime/values/ole-date.js';

afterEach(() => vi.unstubAllEnvs());

test.each([
  [0, '1899-12-30T00:00:00'],
  [2, '1900-01-01T00:00:00'],
  [5.875, '1900-01-04T21:00:00'],
  [-1.25, '1899-12-29T06:00:00'],
  [-2.5, '1899-12-28T12:00:00'],
  [-657434, '0100-01-01T00:00:00'],
  [2958465, '9999-12-31T00:00:00'],
])('serial %d is %s', (serial, text) => {
  expect(OleDate.fromSerial(serial).toString()).toBe(text);
  expect(OleDate.from(text).serial).toBe(serial);
});

test('-0.25 and 0.25 are the same time, and each keeps its serial number', () => {
  expect(OleDate.fromSerial(-0.25).equals(OleDate.fromSerial(0.25))).toBe(true);
  expect(OleDate.fromSerial(-0.25).serial).toBe(-0.25);
});

test('a time that rounds up to midnight moves to the next day, but not into year 10000', () => {
  expect(OleDate.fromSerial(-1.9999999999).toString()).toBe('1899-12-30T00:00:00');
  expect(OleDate.fromSerial(2958465.999999999).toString()).toBe('9999-12-31T23:59:59.999');
});

test('every millisecond of the range survives', () => {
  const [min, max] = [new Date('0100-01-01T00:00Z'), new Date('9999-12-31T23:59:59.999Z')];
  fc.assert(
    fc.property(fc.date({ min, max, noInvalidDate: true }), (date) => {
      const { serial } = OleDate.from(date.toISOString().slice(0, -1));
      expect(new Date(`${OleDate.fromSerial(serial)}Z`)).toEqual(date);
    }),
    { seed: 2, numRuns: 1000 },
  );
});

test('it has parts', () => {
  const { year, month, day, hour, minute, second, millisecond, dayOfWeek, dayOfYear } =
    OleDate.from('2024-12-31 23:58:57.5');
  expect([year, month, day, hour, minute, second, millisecond]).toEqual([2024, 12, 31, 23, 58, 57, 500]);
  expect([dayOfWeek, dayOfYear]).toEqual([3, 366]);
});

test('spans and comparisons cross day zero, where serial numbers run backwards', () => {
  const morning = OleDate.from('1899-12-29T06:00');
  expect(morning.add({ hours: 12 }).serial).toBe(-1.75);
  expect(morning.compare(OleDate.fromSerial(-1.75))).toBe(-1);
  expect(morning.add({ days: 1.5 }).serial).toBe(0.75);
  expect(morning.subtract({ hours: 6, milliseconds: 1 }).toString()).toBe('1899-12-28T23:59:59.999');
  expect(morning.since('1899-12-30T08:30')).toEqual({ days: -1, hours: -2, minutes: -30, seconds: 0, milliseconds: 0 });
});

test('a Date is local time, and a time in a daylight-saving gap is kept', () => {
  vi.stubEnv('TZ', 'Europe/Berlin');
  expect(OleDate.from(new Date('2024-07-01T10:00Z')).toString()).toBe('2024-07-01T12:00:00');
  expect(OleDate.from('2024-01-01T12:00').toDate()).toEqual(new Date('2024-01-01T11:00Z'));
  const skipped = OleDate.from('2024-03-31T02:30');
  expect(skipped.toString()).toBe('2024-03-31T02:30:00');
  expect(skipped.toLocaleString('de-DE')).toBe('31.3.2024, 02:30:00');
});

test.each([
  ['2023-02-29', /day .* 1 to 28/],
  ['0099-12-31', /year .* 100 to 9999/],
  ['2024-01-01T24:00', /hour/],
  ['2024-01-01T10:00Z', /no time zone/],
  ['1/2/2024', /Write it like/],
  [new Date(NaN), /invalid Date/],
  [45000, /fromSerial/],
])('%s is refused', (source, message) => {
  expect(() => OleDate.from(source as string)).toThrow(message);
});

test('arithmetic refuses unknown units and leaving the range', () => {
  expect(() => OleDate.now().add({ months: 1 } as never)).toThrow(/not months/);
  expect(() => OleDate.from('9999-12-31').add({ days: 1 })).toThrow(/outside the years/);
});

test.each([NaN, 2958466, -657435])('serial %d is kept, and is no date', (serial) => {
  const date = OleDate.fromSerial(serial);
  expect([date.serial, date.isValid, date.toJSON()]).toEqual([serial, false, null]);
  expect(() => date.year).toThrow(RangeError);
});

test('it prints', () => {
  expect(inspect(OleDate.fromSerial(2))).toBe('OleDate(1900-01-01T00:00:00)');
  expect(JSON.stringify(OleDate.fromSerial(2))).toBe('"1900-01-01T00:00:00"');
});
