import { describe, expect, test } from 'vitest';
import { Currency, isSame, ref, scope } from 'axgen/runtime';
import { expectNoLeak, failureOf, options, paths, wrapper } from '../../fixtures/server/index.js';

const sample = {
  flag: 200,
  weight: 1.5,
  name: 'n',
  active: true,
  extra: ['x'],
  price: Currency.from('4.05'),
  place: { x: -1, y: 2 },
  counts: [7, 8],
  owner: null,
};
const seen = "Sample(200 1.5 'n' -1 VARIANT[0..0](BSTR('x')) 40500 Spot(-1 2) I4[0..1](7 8) null)";

test('a record goes by value, by pointer and as a result, with all that it holds', () => {
  using structures = new wrapper.Structures(options);
  expectNoLeak(() => {
    expect(structures.Mirror({ x: 1, y: -2 })).toEqual({ x: -2, y: 1 });
    structures.TakeSample(sample);
    expect(structures.received).toBe(seen);
    expect(structures.EchoSample(sample)).toEqual(sample);
    expect(structures.received).toBe(seen);
  });
});

test.skipIf(process.arch === 'ia32')('a by-value argument is an aligned copy, which the server may overwrite', () => {
  using structures = new wrapper.Structures(options);
  using probe = new wrapper.Probe(options);
  const call = () => {
    expect(structures.Scribble('first', 'second')).toBe(0);
    expect(structures.Scribble(['first'], probe)).toBe(0);
    expect(structures.Scribble(ref('first'), 2)).toBe(0);
    expect(structures.ScribbleSample(sample)).toBe(0);
  };
  expectNoLeak(call);
  // Inside another call, whose memory comes first.
  expectNoLeak(() => probe.CallBack(call, '', 1, 2));
});

test('an object in a record is counted', () => {
  using structures = new wrapper.Structures(options);
  using owner = new wrapper.Probe(options);
  expectNoLeak(() => scope(() => expect(isSame(structures.EchoSample({ ...sample, owner }).owner, owner)).toBe(true)));
});

test('a record by reference comes back changed', () => {
  using structures = new wrapper.Structures(options);
  expectNoLeak(() => {
    const [spot, renamed] = [ref({ x: 1, y: 2 }), ref(sample)];
    structures.Shift(spot, 10);
    structures.Rename(renamed, 'other');
    expect([spot.value, renamed.value]).toEqual([
      { x: 11, y: 12 },
      { ...sample, name: 'other' },
    ]);
  });
});

test('a bad field is named, and the fields before it are freed', () => {
  using structures = new wrapper.Structures(options);
  expectNoLeak(() => {
    expect(() => structures.EchoSample({ ...sample, price: 'dear' })).toThrow(/In the field price: 'dear'/);
    expect(() => structures.TakeSample({ ...sample, place: { x: 1, why: 2 } })).toThrow(/field place.*and not why/s);
  });
  expect(failureOf(() => structures.Mirror(5)).code).toBe('DISP_E_TYPEMISMATCH');
});

test('an array of records is whole', () => {
  using structures = new wrapper.Structures(options);
  expectNoLeak(() => {
    expect(
      structures.MirrorAll([
        { x: 1, y: 2 },
        { x: 3, y: 4 },
      ]),
    ).toEqual([
      { x: 2, y: 1 },
      { x: 4, y: 3 },
    ]);
    expect(structures.received).toBe('RECORD[0..1](Spot(1 2) Spot(3 4))');
  });
});

test('a record goes through Invoke', () => {
  using spy = new wrapper.Spy(options);
  expect(spy.Mirror({ x: 1, y: 2 })).toEqual({ x: 2, y: 1 });
  expect(spy.received).toMatch(/Spot\(1 2\)$/);
});

describe.each(paths)('a record in a variant, through $path', ({ create }) => {
  test.each([
    ['BoxedSpot', { x: 3, y: 4 }, 'Spot(3 4)'],
    [
      'BoxedSpots',
      [
        { x: 1, y: 2 },
        { x: 3, y: 4 },
      ],
      'RECORD[0..1](Spot(1 2) Spot(3 4))',
    ],
    ['BoxedParcel', { name: 'boxed', place: { x: 5, y: 6 }, weight: 2.5 }, "Parcel('boxed' Spot(5 6) 2.5)"],
  ])('%s is read, and can be sent back', (which, expected, seenAgain) => {
    using probe = create();
    // Wine's DispInvoke cannot copy a nested record as a result.
    using maker = which === 'BoxedParcel' ? new wrapper.Probe(options) : create();
    const record = maker.Make(wrapper.Oddity[which]);
    expect(record).toEqual(expected);
    probe.Pointers(0, record, 0);
    expect(probe.received).toBe(`I4(0) ${seenAgain} I4(0)`);
  });
});

test("a union's members share their bytes", () => {
  using structures = new wrapper.Structures(options);
  expect(structures.EchoBits({ real: 1 })).toEqual({ integer: 0x3f800000, real: 1 });
});

test('fixed arrays are laid out as in C', () => {
  using structures = new wrapper.Structures(options);
  const matrix = {
    tag: Uint8Array.of(1, 2, 3),
    cells: [
      [1, 2, 3],
      [4, 5, 6],
    ],
    corners: [
      { x: 7, y: 8 },
      { x: 9, y: 10 },
    ],
  };
  expect(structures.EchoMatrix(matrix)).toEqual(matrix);
  expect(structures.received).toBe('tag[2]=3 cells[0][2]=3 cells[1][0]=4 corners[1].x=9');
  expect(structures.Sum([1, 20, 300, 4000])).toBe(4321);
  expect(() => structures.Sum([1, 2, 3, 4, 5])).toThrow(/4/);
});

test('C strings and GUIDs are text', () => {
  using structures = new wrapper.Structures(options);
  const guid = '{00020400-0000-0000-C000-000000000046}';
  expectNoLeak(() => expect(structures.Concatenate('narrow ', 'wide ☃')).toBe('narrow wide ☃'));
  expect(structures.SpellGuid(guid)).toBe(guid);
});

test('a member may return its value, or nothing, instead of an HRESULT', () => {
  using structures = new wrapper.Structures(options);
  expectNoLeak(() => {
    expect([structures.Half(5), structures.Negate(5), structures.Note(6)]).toEqual([2.5, -5, undefined]);
    expect(structures.received).toBe('I4(6)');
  });
});
