import { describe, expect, test } from 'vitest';
import koffi from 'koffi';
import {
  callMethod,
  cast,
  createObject,
  describe as describeObject,
  getActiveObject,
  getObject,
  getProperty,
  isSame,
  items,
  named,
  putProperty,
  ref,
  scope,
} from 'axgen/runtime';
import {
  countReferences,
  expectNoLeak,
  failureOf,
  options,
  paths,
  serverDll,
  wrapper,
} from '../../fixtures/server/index.js';

describe.each(['Probe', 'DispatchProbe'])('late binding on a %s', (name) => {
  const create = () => createObject(wrapper[name].clsid, options);

  test('names are matched in any case', () => {
    using probe = create();
    putProperty(probe, 'NUMBER', 4);
    putProperty(probe, 'cell', 1, 2, 30);
    expect([getProperty(probe, 'number'), getProperty(probe, 'Cell', 1, 2), callMethod(probe, 'aDD', 1, '2')]).toEqual([
      4, 30, 3,
    ]);
  });

  test('the objects along a path are released, even when it fails', () => {
    using probe = create();
    expectNoLeak(() => {
      expect(getProperty(probe, 'Child.Child.Number')).toBe(2);
      expect(callMethod(probe, 'Child.Add', 1, 2)).toBe(3);
      putProperty(probe, 'Child.Text', 'lost');
      expect(failureOf(() => getProperty(probe, 'Child.Nope.Number'))).toMatchObject({
        code: 'DISP_E_UNKNOWNNAME',
        message: expect.stringContaining('Nope'),
      });
      expect(() => getProperty(probe, 'Child.Partner.Number')).toThrow(/Partner/);
      expect(() => getProperty(probe, 'Child.Number.Number')).toThrow(/Number/);
    });
  });

  test('arguments can be named or left out', () => {
    using probe = create();
    callMethod(probe, 'Optionals', 1, named({ FIFTH: 5, third: 3 }));
    expect(getProperty(probe, 'Received')).toBe("I4(1) ERROR(0x80020004) I4(3) BSTR('four') I4(5)");
    expect(() => callMethod(probe, 'Optionals', 1, named({ sixth: 6 }))).toThrow(/sixth/);
  });

  test('a ref is passed by reference', () => {
    using probe = create();
    expectNoLeak(() => {
      const [value, previous] = [ref('old'), ref()];
      callMethod(probe, 'ExchangeVariant', 'new', value, previous);
      expect([value.value, previous.value]).toEqual(['new', 'old']);
      const [short, former] = [ref(1), ref()];
      callMethod(probe, 'ExchangeI2', 2, short, former);
      expect([short.value, former.value]).toEqual([2, 1]);
    });
  });

  test('an object is assigned by reference', () => {
    using probe = create();
    using other = create();
    putProperty(probe, 'Partner', other);
    using partner = getProperty(probe, 'Partner') as typeof probe;
    expect(isSame(partner, other)).toBe(true);
  });

  test('describe lists the members', () => {
    using probe = create();
    const { className, methods, properties, events } = describeObject(probe);
    expect(className).toBe(name);
    expect(methods.find(({ name }) => name === 'EchoCurrency')).toMatchObject({ dispid: 114, type: 'CURRENCY' });
    expect(properties.find(({ name }) => name === 'Received')).toMatchObject({ readable: true, writable: false });
    expect(events.map(({ name }) => name)).toEqual(['OnTick', 'OnClosing']);
  });
});

test.each(['Spy', 'SilentSpy'])(
  'a member that the library of %s does not list is reached, and looked up once',
  (name) => {
    using spy = new wrapper[name](options);
    callMethod(spy, 'Unlisted', 1, undefined, 'c');
    expect(spy.received).toMatch(/^id=99 lcid=0x409 flags=[13] I4\(1\) ERROR\(0x80020004\) BSTR\('c'\)$/);
    const lookups = spy.lookups;
    callMethod(spy, 'Unlisted');
    getProperty(spy, 'Unlisted', 1);
    expect(spy.lookups).toBe(lookups);
  },
);

test('getActiveObject attaches to a running object, or says that there is none', () => {
  expect(failureOf(() => getActiveObject(wrapper.Probe)).code).toBe('MK_E_UNAVAILABLE');
  const cookie = serverDll.func('unsigned long activateProbe(long)')(41);
  scope(() => {
    expect(getActiveObject(wrapper.Probe)).toMatchObject({ number: 41 });
    expect(cast(getActiveObject(wrapper.Probe.clsid), wrapper.IProbe)).toMatchObject({ number: 41 });
  });
  koffi.load('oleaut32.dll').func('long __stdcall RevokeActiveObject(unsigned long, void *)')(cookie, null);
  expect(countReferences()).toBe(0);
});

test("items iterates a collection, and '' is the default member", () => {
  scope(() => {
    const children = callMethod(createObject(wrapper.Probe.clsid, options), 'Children', 3);
    expect([...items(children)].map((child) => getProperty(child, 'Number'))).toEqual([1, 2, 3]);
    expect(getProperty(getProperty(children, '', 2), 'Number')).toBe(2);
    expect(() => items(new wrapper.Probe(options))).toThrow(/DISP_E_NOTACOLLECTION/);
  });
});

test('getObject binds a moniker', () => {
  using wmi = getObject('winmgmts:');
  using systems = callMethod(wmi, 'ExecQuery', 'SELECT * FROM Win32_OperatingSystem') as typeof wmi;
  expect(getProperty(systems, 'Count')).toBe(1);
  scope(() => expect(getProperty([...items(systems)][0], 'Caption')).toMatch(/Windows/));
  expect(failureOf(() => getObject('no such moniker:')).message).toContain('no such moniker:');
});

describe.each(paths)('a callback through $path', ({ create }) => {
  test('a function is the default member, and an object has named ones', () => {
    using probe = create();
    const counter = {
      join(first: string, second: number) {
        return [this === counter, first, second];
      },
    };
    expectNoLeak(() => {
      expect(probe.CallBack((a: string, b: number) => `${a}${b}`, '', 'x', 2)).toBe('x2');
      expect(probe.CallBack(counter, 'JOIN', 'x', 2)).toEqual([true, 'x', 2]);
      expect(failureOf(() => probe.CallBack(counter, 'other', 0, 0)).code).toBe('DISP_E_UNKNOWNNAME');
    });
  });

  test('it may call the server again, with the same member', () => {
    using probe = create();
    const countDown = (n: number, text: string): string => (n ? probe.CallBack(countDown, '', n - 1, text + n) : text);
    expectNoLeak(() => expect(countDown(4, '')).toBe('4321'));
  });

  test('what it throws reaches the server as an exception', () => {
    using probe = create();
    const fail = () => {
      throw new Error('from JavaScript');
    };
    expectNoLeak(() => expect(failureOf(() => probe.CallBack(fail, '', 0, 0)).description).toBe('from JavaScript'));
  });
});
