import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bstr, coclass, dual, enumeration, getter, guid, i4, library, method, setter, source } from './models.js';
import { typeErrors } from './type-check.js';
import { build, fixtureLibrary, load, membersOf, wrap } from './wrappers.js';

const awkward = await fixtureLibrary('awkward');

test('keywords, globals and names that JavaScript looks up become harmless', async () => {
  const { exports, text } = await build(
    awkward,
    `import type { Object_, Promise_ } from './Awkward.js';
       declare const object: Object_, promise: Promise_;
       object.Run(1, 2, 3, { arguments: 4, new: 5 });
       promise.bindClick((event) => exactly<number>()(event.class));
       promise.when = new Date();`,
  );
  expect(Object.keys(exports).sort()).toEqual([
    'ComObject_',
    'DClicks',
    'Error_',
    'Kinds',
    'Object_',
    'Promise_',
    'Symbol_',
  ]);
  expect(membersOf(exports.Object_)).toEqual(['Run', 'constructor_', 'then_', 'on', 'delete', 'valueOf_']);
  expect(Object.entries(exports.Kinds)).toEqual([
    ['Widget', 1],
    ['__proto___', 2],
    ['toString_', 3],
  ]);
  expect(text).not.toContain('@ts-');
});

test('OnClick beside Click: both have binders', async () => {
  const { text } = await wrap(awkward);
  expect(text).toMatch(/bindClick\(handler.*\n.*'OnClick'/);
  expect(text).toMatch(/bindClick_\(handler.*\n.*'Click'/);
});

test('names that differ in case, occur twice or are missing are all within reach', async () => {
  const nameless = [{ type: i4 }, { type: i4 }, { name: 'arg1', type: i4 }, { name: '$IThing', type: i4 }];
  const { exports, specs } = await build(
    library([
      dual('IThing', 1, [getter('Value'), getter('value'), getter('Value_'), method('Go', nameless), method('Go')]),
      enumeration('Kinds', 'Thing', 'Twice', 'Twice'),
      enumeration('Thing'),
      coclass('Thing', 2, 'IThing'),
    ]),
  );
  expect(membersOf(exports.IThing)).toEqual(['value', 'value__', 'value_', 'Go', 'Go_']);
  expect(specs.IThing.Go.params.map(([name]) => name)).toEqual(['arg1', 'arg2', 'arg1_', '$IThing']);
  expect(exports.Kinds).toEqual({ Thing: 0, Twice: 1, Twice_: 2 });
  expect(exports.Thing.clsid).toBe(guid(2));
  expect(exports.Thing_).toEqual({});
});

test('a toString that is one keeps its name', async () => {
  const model = library([
    dual('ITrue', 1, [method('toString', [], bstr)]),
    dual('IFalse', 2, [method('toString', [], i4)]),
  ]);
  const { exports } = await build(model);
  expect([membersOf(exports.ITrue), membersOf(exports.IFalse)]).toEqual([['toString'], ['toString_']]);
});

test('letters beyond ASCII stay, and what no identifier can hold goes', async () => {
  const { exports } = await build(library([dual('Касса', 1, [getter('Сумма'), method('接続'), method('3D view')])]));
  expect(membersOf(exports.Касса)).toEqual(['сумма', '接続', '_3D_view']);
});

test.each([
  ['../../etc/x', '______etc_x'],
  ['C:\\a', 'C__a'],
  ['NUL', 'NUL_'],
  ['', '_'],
  ['x'.repeat(300), 'x'.repeat(50)],
])('a library called %j stays in the output folder', async (name, file) => {
  expect(Object.keys((await wrap(library([], { name }))).files)).toEqual([`${file}.ts`]);
});

test('any text as any name or help string gives a module that compiles and runs nothing of it', async () => {
  const pieces = [
    '*/',
    '\n',
    '\u2028',
    "'",
    '\\',
    '`',
    '${',
    '{{',
    '@ts-nocheck',
    '\ud800',
    '\0',
    '$',
    '_',
    'a',
    'A',
    'On',
    'é',
  ];
  const whole = [
    'constructor',
    '__proto__',
    'then',
    'default',
    'Symbol',
    'Ref',
    '$library',
    'stdole',
    'get',
    'static',
    'value',
  ];
  const text = fc.oneof(
    fc.array(fc.constantFrom(...pieces), { maxLength: 3 }).map((list) => list.join('')),
    fc.constantFrom(...whole),
  );
  const files = {};
  for (const [index, n] of fc
    .sample(fc.array(text, { minLength: 12, maxLength: 12 }), { seed: 7, numRuns: 60 })
    .entries()) {
    const parameters = [
      { name: n[0], type: i4 },
      { name: n[1], type: bstr, optional: true, default: { kind: 'bstr', value: n[2] } },
    ];
    const members = [{ ...method(n[3], parameters), help: n[4] }, getter(n[5]), setter(n[5]), getter(n[6])];
    const record = {
      kind: 'record',
      name: n[11],
      fields: [
        { name: n[0], type: { kind: 'date' } },
        { name: n[1], type: i4 },
      ],
    };
    const types = [
      dual(`I${n[7]}`, 1, members),
      source(`D${n[7]}`, 2, [n[8], n[9]]),
      coclass(n[7], 3, `I${n[7]}`, `D${n[7]}`),
      enumeration(n[10], n[0], n[1]),
      record,
    ];
    const wrapped = await wrap(library(types, { name: n[2], help: n[4] }), {
      progid: n[4],
      clsid: guid(3),
      regenerate: n[2],
    });
    const [, table] = load(wrapped).tables.find(([name]) => name === `I${n[7]}`);
    expect(Object.values(table).map(({ name }) => name)).toEqual([n[3], n[5], n[5], n[6]]);
    expect(Object.values(table)[0].params[1][3]).toBe(n[2]);
    expect(wrapped.text).not.toMatch(/^\s*\/[/*].*@ts-/m);
    files[`${index}.ts`] = wrapped.text;
  }
  expect(typeErrors(files)).toEqual([]);
});
