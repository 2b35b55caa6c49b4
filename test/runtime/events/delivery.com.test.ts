import { ComError, Currency, Nothing, cast, isSame, liveObjects, release, scope, variant, VT } from 'axgen/runtime';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { inspect } from 'node:util';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { Swatch, SwatchHabit, liveCounts, newSwatch, uncaughtDuring } from '../../fixtures/control/swatch.js';

const S_OK = 0;
const [ON_MOVED, ON_EDIT, ON_KEY, ON_NOTE] = [1, 4, 7, 8];

let swatch;
beforeEach(() => void (swatch = newSwatch()));
afterEach(() => {
  release(swatch);
  expect(liveCounts()).toEqual({ controls: 0, sinks: 0 });
});

function record(binder: string) {
  const events = [];
  swatch[binder]((event) => void events.push(event));
  return events;
}

describe('arguments', () => {
  test('come under their own names, whether they are sent by position or by name', () => {
    const events = record('bindMoved');
    swatch.RaiseMoved(1, 2);
    swatch.RaiseMovedNamed(3, 4, 1);
    swatch.RaiseMovedNamed(5, 6, 2);
    expect(events).toEqual([
      { X: 1, Y: 2 },
      { X: 3, Y: 4 },
      { X: 5, Y: 6 },
    ]);
  });

  test('are coerced to their declared types', () => {
    const events = record('bindKey');
    swatch.RaiseAny(ON_KEY, '65');
    swatch.RaiseAny(ON_KEY, variant(VT.R8, 2.5));
    expect(events).toEqual([{ Code: 65 }, { Code: 2 }]);
  });

  test('that the control leaves out are undefined', () => {
    const [notes, moves] = [record('bindNote'), record('bindMoved')];
    swatch.RaiseAny(ON_NOTE, 'a\0b');
    swatch.RaiseAny(ON_MOVED, 9);
    expect([...notes, ...moves]).toEqual([
      { Text: 'a\0b', Detail: undefined },
      { X: 9, Y: undefined },
    ]);
  });

  test('that are objects come as their wrappers, and belong to the scope of the call', () => {
    const before = liveObjects();
    let seen;
    swatch.bindSpawn(({ Sender }) => void (seen = [Sender.caption, isSame(Sender, swatch)]));
    swatch.caption = 'mine';
    scope(() => void swatch.RaiseSpawn());
    expect(seen).toEqual(['mine', true]);
    expect(liveObjects()).toBe(before);
  });

  test('of a vararg event end in an array', () => {
    const events = record('bindList');
    swatch.RaiseList();
    expect(events).toEqual([{ Title: '', Items: [1, 2] }]);
  });

  test('can be printed and cloned after the handler has returned', () => {
    const events = record('bindClosing');
    swatch.RaiseClosing('tired', false);
    expect(inspect(events[0])).toBe("{ Reason: 'tired', Cancel: false }");
    expect(structuredClone(events[0])).toEqual({ Reason: 'tired', Cancel: false });
  });

  test('of an event that nobody has bound, or that the library does not list, are accepted and dropped', () => {
    const events = record('bindMoved');
    expect([swatch.RaiseAny(ON_KEY, 1), swatch.RaiseAny(999, 1)]).toEqual([S_OK, S_OK]);
    expect(events).toEqual([]);
  });
});

describe('write-back', () => {
  test.each([false, true])('of Cancel reaches the control (inside a VARIANT: %s)', (inVariant) => {
    expect(swatch.RaiseClosing('x', inVariant)).toBe(false);
    swatch.bindClosing((event) => void (event.Cancel = true));
    expect(swatch.RaiseClosing('x', inVariant)).toBe(true);
  });

  test('replaces a VARIANT with one of any type, and coerces to the others', () => {
    swatch.bindEdit((event) => {
      event.Value = `${event.Value}!`;
      event.Text += ' two';
      event.Count = '41';
    });
    expect(swatch.RaiseEdit(7)).toBe(`${VT.BSTR}|7!|draft two|41`);
  });

  test.each([
    [variant(VT.I2, 1), '12', 12],
    [0.5, 3n, 3],
    ['old', 7, '7'],
    [Int32Array.of(1, 2), [3, '4', 5], [3, 4, 5]],
  ])('keeps the type that the control passed, whatever it declared (%o)', (passed, assigned, expected) => {
    swatch.bindEdit((event) => void (event.Value = assigned));
    expect(swatch.RaiseEditOf(passed)).toEqual(expected);
  });

  test('of an argument that the control passed by value, or left out, goes nowhere', () => {
    swatch.bindEdit((event) => void Object.assign(event, { Value: 'new', Count: 2 }));
    expect(swatch.RaiseAny(ON_EDIT, 'by value')).toBe(S_OK);
  });

  test('releases the object that a VARIANT held', () => {
    swatch.bindEdit((event) => void (event.Value = 1));
    scope(() => expect(swatch.RaiseEdit(newSwatch())).toBe(`${VT.I4}|1|draft|1`));
    expect(swatch.livecontrols).toBe(1);
  });

  test('gives the control an object with a reference of its own, and releases one that is assigned over', () => {
    swatch.bindSpawn((event) => {
      event.Replacement = newSwatch();
      event.Replacement = Nothing;
      event.Replacement = Object.assign(newSwatch(), { caption: 'second' });
    });
    const replacement = scope(() => cast(swatch.RaiseSpawn(), Swatch));
    expect([replacement.caption, swatch.livecontrols]).toEqual(['second', 2]);
    release(replacement);
  });

  test('of a value that cannot be converted throws in the handler, and keeps the old value', () => {
    let failure;
    swatch.bindEdit((event) => {
      try {
        event.Count = 'many';
      } catch (error) {
        failure = error;
      }
    });
    expect(swatch.RaiseEdit(7)).toBe(`${VT.I4}|7|draft|1`);
    expect(failure).toBeInstanceOf(ComError);
    expect(failure).toMatchObject({ code: 'DISP_E_TYPEMISMATCH', member: 'OnEdit', argument: 'Count' });
  });

  test('after an await throws, and says why', async () => {
    let late;
    swatch.bindClosing((event) => (late = nextTurn().then(() => (event.Cancel = true))));
    expect(swatch.RaiseClosing('x', false)).toBe(false);
    await expect(late).rejects.toThrow(/Cancel was assigned after the handler of OnClosing had returned/);
  });

  test('to a by-value field or a misspelt one throws', async () => {
    swatch.bindClosing((event) => void (event.Reason = 'other'));
    swatch.bindClosing((event) => void (event.cancel = true));
    const errors = await uncaughtDuring(() => swatch.RaiseClosing('x', false));
    expect(errors.map(String)).toEqual([expect.stringMatching(/read only.*Reason/), expect.stringMatching(/cancel/)]);
  });
});

describe('results', () => {
  test('are coerced to the declared type; the last one wins, and undefined or a promise is none', () => {
    swatch.bindAsk(() => {});
    expect(swatch.RaiseAsk('?')).toBeUndefined();
    swatch.bindAsk(() => 1);
    swatch.bindAsk(({ Question }) => `${Question.length}`);
    swatch.bindAsk(async () => {});
    expect(swatch.RaiseAsk('four')).toBe(4);
  });

  test('of an event that has none are ignored', () => {
    swatch.bindMoved(() => Symbol('not for COM'));
    expect(swatch.RaiseMoved(1, 2)).toBe(S_OK);
  });

  test('that cannot be converted are reported', async () => {
    swatch.bindAsk(() => 'no idea');
    const errors = await uncaughtDuring(() => expect(swatch.RaiseAsk('?')).toBeUndefined());
    expect(errors).toMatchObject([{ code: 'DISP_E_TYPEMISMATCH', member: 'OnAsk' }]);
  });
});

describe('handlers', () => {
  test('run in the order of binding, and see what earlier ones assigned', () => {
    const seen = [];
    swatch.bindClosing((event) => void (seen.push(event.Cancel), (event.Cancel = true)));
    swatch.bindClosing((event) => void seen.push(event.Cancel));
    swatch.RaiseClosing('x', false);
    expect(seen).toEqual([false, true]);
  });

  test('that throw are reported, and stop neither the next handler nor the control', async () => {
    const failure = new Error('from the handler');
    swatch.bindMoved(() => {
      throw failure;
    });
    const events = record('bindMoved');
    expect(await uncaughtDuring(() => expect(swatch.RaiseMoved(1, 2)).toBe(S_OK))).toEqual([failure]);
    expect(events).toHaveLength(1);
  });

  test('may cause further events', () => {
    swatch.bindAsk(({ Question }) => (Question ? 1 + swatch.RaiseAsk(Question.slice(1)) : 0));
    expect(swatch.RaiseAsk('x'.repeat(10))).toBe(10);
  });

  test('that are unbound during an event miss it, and so do those that are bound during it', () => {
    const calls = [];
    swatch.bindMoved(() => {
      second.dispose();
      swatch.bindMoved(() => void calls.push('new'));
    });
    const second = swatch.bindMoved(() => void calls.push('second'));
    swatch.RaiseMoved(0, 0);
    expect(calls).toEqual([]);
  });

  test('must be functions', () => {
    expect(() => swatch.bindMoved('handler')).toThrow('The handler of OnMoved must be a function.');
  });
});

describe('a control', () => {
  test('with no type information is taken to be as the wrapper says', () => {
    swatch.Behave(SwatchHabit.NoTypeInfo);
    const [moves, measures] = [record('bindMoved'), record('bindMeasured')];
    swatch.bindWeigh(() => 0.5);
    swatch.RaiseMoved(1, 2);
    swatch.RaiseMeasured(3);
    expect([moves, measures, swatch.RaiseWeigh()]).toMatchObject([[{ X: 1, Y: 2 }], [{ Unit: 'mm', Total: 3 }], 0.5]);
  });

  test('that refuses the sink gives an error, and can be bound later', () => {
    swatch.Behave(SwatchHabit.RefusesSinks);
    expect(() => record('bindMoved')).toThrow(/DSwatchEvents.*takes no more listeners/);
    swatch.Behave(SwatchHabit.FiresInAdvise);
    expect(record('bindMoved')).toHaveLength(2);
  });
});

describe('other source interfaces', () => {
  test('keep their events apart where DISPIDs are the same', () => {
    const [moves, statuses] = [record('bindMoved'), record('bindStatus')];
    swatch.RaiseStatus('ready');
    expect([moves, statuses]).toEqual([[], [{ Text: 'ready' }]]);
  });

  test('deliver integers, floats, currency and a VARIANT by value through a vtable', () => {
    const events = record('bindMeasured');
    swatch.bindMeasured((event) => void (event.Total += 5));
    expect(swatch.RaiseMeasured(10)).toBe(15);
    const Price = Currency.from('1.2345');
    expect(events).toEqual([
      { Count: -3, Ratio: 0.25, Unit: 'mm', Tag: 'mm', Scale: 1.5, Price, Exact: true, Total: 15 },
    ]);
    expect(String(events[0].Price)).toBe('1.2345');
  });

  test('fill in [out] and [retval] through a vtable, with or without a handler', () => {
    swatch.bindMeasured(() => {});
    expect(swatch.RaiseApprove('raise')).toBe('0|');
    swatch.bindApprove((event) => {
      event.Remark = `${event.Request} granted`;
      return true;
    });
    expect(swatch.RaiseApprove('raise')).toBe('-1|raise granted');
  });

  test('return a result that is no HRESULT', () => {
    swatch.bindWeigh(() => 2.75);
    expect(swatch.RaiseWeigh()).toBe(2.75);
  });

  test('that are dual answer through the vtable and through Invoke', () => {
    const events = record('bindLevel');
    swatch.RaiseLevel(1, true);
    swatch.RaiseLevel(2, false);
    expect(events).toEqual([{ Level: 1 }, { Level: 2 }]);
  });
});
