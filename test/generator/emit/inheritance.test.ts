import { describe, expect, test } from 'vitest';
import type { TypeRef } from '../../../generator/model/library.js';
import {
  bstr,
  coclass,
  dual,
  enumeration,
  getter,
  guid,
  i4,
  library,
  local,
  method,
  pointer,
  source,
} from './models.js';
import { build, membersOf, wrap } from './wrappers.js';

describe('inheritance', () => {
  test('a member that is declared again overrides if it can stand in, and else has its own name', async () => {
    const { exports } = await build(
      library([
        dual(
          'IDerived',
          2,
          [method('Same', [], i4), method('Other', [], bstr), getter('Text'), method('size')],
          local('IBase'),
        ),
        dual('IBase', 1, [
          method('Same', [], i4),
          { ...method('Other', [], i4), hidden: true },
          getter('Text', bstr),
          getter('Size'),
        ]),
      ]),
      `import type { IDerived } from './Sample.js';
       declare const derived: IDerived;
       exactly<number>()(derived.Other());
       exactly<string>()(derived.Other_());
       exactly<string>()(derived.text);
       exactly<number>()(derived.text_);
       exactly<number>()(derived.size);`,
    );
    expect(membersOf(exports.IDerived)).toEqual(['Same', 'Other_', 'text_', 'size_']);
  });

  test('a collection whose base has the enumerator iterates the type of its own Item', async () => {
    const item = { ...method('Item', [{ type: i4 }], pointer(local('IField'))), kind: 'get' as const };
    await build(
      library([
        dual('ICollection', 1, [{ ...method('_NewEnum', [], { kind: 'unknown' }), dispid: -4 }]),
        dual('IFields', 2, [item], local('ICollection')),
        dual('IMoreFields', 3, [method('Refresh')], local('IFields')),
        dual('IField', 4, [getter('Size')]),
      ]),
      `import type { IField, IMoreFields } from './Sample.js';
       declare const fields: IMoreFields;
       for (const field of fields) exactly<IField>()(field);`,
    );
  });

  test('slots are the declared ones, whatever is missing between them', async () => {
    const { specs } = await build(
      library([
        dual('IGaps', 1, [
          { ...method('First'), slot: 9 },
          { ...method('Second'), slot: 30 },
        ]),
      ]),
    );
    expect([specs.IGaps.First.slot, specs.IGaps.Second.slot]).toEqual([9, 30]);
  });

  test('a dispinterface that wraps an interface has its members, through Invoke', async () => {
    const wrapping = { ...source('DThing', 2, []), base: local('IThing') };
    const { exports, specs } = await build(library([dual('IThing', 1, [getter('Count')]), wrapping]));
    expect(membersOf(exports.DThing)).toEqual(['count']);
    expect(specs.DThing.get_Count).toEqual({ name: 'Count', kind: 'get', id: 1, result: 'i4' });
  });

  test("a dispinterface's copies of IUnknown and IDispatch are left out", async () => {
    const listed = [
      { ...method('QueryInterface'), dispid: 0x60000000 },
      { ...method('Invoke'), dispid: 0x60010003 },
      method('Release'),
    ];
    const { exports } = await build(library([{ ...source('DThing', 1, []), functions: listed }]));
    expect(membersOf(exports.DThing)).toEqual(['Release']);
  });

  test('cycles of bases and of aliases end', async () => {
    const alias = (name: string, target: string) => ({ kind: 'alias' as const, name, target: local(target) });
    const { exports } = await build(
      library([
        dual('IOne', 1, [method('One', [{ type: local('A') }])], local('ITwo')),
        dual('ITwo', 2, [method('Two')], local('IOne')),
        alias('A', 'B'),
        alias('B', 'A'),
        { kind: 'record', name: 'Node', fields: [{ name: 'next', type: pointer(local('Node')) }] },
      ]),
    );
    expect(exports.IOne.prototype).toMatchObject({ One: expect.any(Function), Two: expect.any(Function) });
  });
});

describe('imported libraries', () => {
  const base = library(
    [dual('IBase', 11, [getter('Name', bstr)]), enumeration('Mode', 'Fast'), source('DEvents', 12, ['OnDone'])],
    {
      name: 'Base',
      libid: guid(10),
    },
  );
  const imported = (where: { guid: string } | { index: number }): TypeRef => ({
    kind: 'imported',
    libid: base.libid,
    ...where,
  });
  const IBase = imported({ guid: guid(11) });
  const user = library(
    [
      dual(
        'IUser',
        1,
        [method('Open', [{ type: imported({ index: 1 }) }], pointer(IBase)), method('Own', [], i4), getter('Name')],
        IBase,
      ),
      {
        ...coclass('Base', 2, 'IUser'),
        interfaces: [{ type: local('IUser') }, { type: imported({ guid: guid(12) }), source: true }],
      },
    ],
    { imports: [{ libid: base.libid, version: base.version }] },
  );

  test('become modules of their own, the same whoever imports them', async () => {
    const { files, plan, exports } = await build(
      user,
      `import { Mode, type IBase } from './Base.js';
       import { Base } from './Sample.js';
       const user = new Base();
       exactly<IBase>()(user.Open(Mode.Fast));
       exactly<string>()(user.name);
       exactly<number>()(user.name_);
       user.bindDone(() => {});`,
      [base, library([], { name: 'Unused', libid: guid(20) })],
    );
    expect(Object.keys(files)).toEqual(['Sample.ts', 'Base.ts']);
    expect(files['Base.ts']).toBe((await wrap(base)).text);
    expect(plan.dependencies).toEqual(['Base']);
    expect(Object.getPrototypeOf(exports.IUser).name).toBe('IBase');
  });

  test('a missing one gives looser types, and no call through a slot whose signature is a guess', async () => {
    const { specs } = await build(
      user,
      `import type { ComObject } from 'axgen/runtime';
       import { Base } from './Sample.js';
       exactly<ComObject>()(new Base().Open(0));`,
    );
    expect(specs.IUser.Open).toEqual({ name: 'Open', id: 1, params: [['arg1', 'variant']], result: 'dispatch' });
    expect(specs.IUser.Own.slot).toBe(8);
  });

  test('two of one name get two files', async () => {
    const { files } = await build(user, '', [{ ...base, name: 'SAMPLE' }]);
    expect(Object.keys(files)).toEqual(['Sample.ts', 'SAMPLE_.ts']);
  });
});
