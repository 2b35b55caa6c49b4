import { describe, expect, test } from 'vitest';
import { callMethod, cast, ComObject } from 'axgen/runtime';
import { expectNoLeak, failureOf, options, paths, wrapper } from '../../fixtures/server/index.js';

const OWN_CODE = 0x80040201;
const E_FAIL = 0x80004005;

describe.each(paths)('through $path', ({ create }) => {
  test("an error carries the server's number and all its text, and frees that text", () => {
    using probe = create();
    expectNoLeak(() =>
      expect(failureOf(() => probe.Fail(OWN_CODE | 0, 'No ☃ today'))).toMatchObject({
        hresult: OWN_CODE,
        scode: OWN_CODE,
        source: 'TestServer.Probe',
        description: 'No ☃ today',
        helpFile: 'probe.chm',
        helpContext: 42,
        member: 'Fail',
        message: expect.stringContaining('No ☃ today'),
      }),
    );
  });

  test('a failure with no error object does not borrow the text of an earlier one', () => {
    using probe = create();
    failureOf(() => probe.Fail(OWN_CODE | 0, 'earlier'));
    const error = failureOf(() => probe.Finish(E_FAIL | 0));
    expect(error).toMatchObject({ hresult: E_FAIL, code: 'E_FAIL', source: undefined });
    expect(error.message).not.toContain('earlier');
  });

  test.each([1, 0x40200])('the success code %i is no error', (code) => {
    using probe = create();
    expectNoLeak(() => expect(probe.Finish(code)).toBe(code));
  });

  test('the argument that cannot be converted is named', () => {
    using probe = create();
    expectNoLeak(() => {
      expect(failureOf(() => probe.Add('x', 1)).argument).toBe('first');
      expect(failureOf(() => probe.Add(1, 'x')).argument).toBe('second');
    });
  });

  test("the stack starts at the caller's line", () => {
    using probe = create();
    expectNoLeak(() => {
      for (const action of [() => probe.Finish(E_FAIL | 0), () => probe.Add('x', 1), () => probe.cell(9, 9)]) {
        const frames = failureOf(action)
          .stack!.split('\n')
          .filter((line) => /^\s+at /.test(line));
        expect(frames[0]).toContain('errors.com.test.ts');
      }
    });
  });
});

test('an error object counts on a base interface, though the object vouches only for the derived one', () => {
  using edition = new wrapper.Edition(options);
  using first = cast(edition, wrapper.IFirstEdition);
  expectNoLeak(() => expect(failureOf(() => first.Fail('Out of print')).description).toBe('Out of print'));
});

test("a rejected query for an argument's interface is repeated, and is no type mismatch", () => {
  using edition = new wrapper.Edition({ ...options, busyTimeout: 300 });
  using untyped = cast(edition, ComObject);
  edition.RejectQueries(2);
  expect(edition.IsSelf(untyped)).toBe(true);
  edition.RejectQueries(1000);
  expect(failureOf(() => edition.IsSelf(untyped))).toMatchObject({ code: 'RPC_E_CALL_REJECTED', argument: 'other' });
});

test('deferred fill-in is called, and its strings are freed', () => {
  using spy = new wrapper.Spy(options);
  const details = {
    scode: 0x80040321,
    source: 'TestServer.Spy',
    description: 'Filled in later',
    helpFile: 'spy.chm',
    helpContext: 7,
  };
  expectNoLeak(() => {
    expect(failureOf(() => spy.FailLater())).toMatchObject(details);
    expect(failureOf(() => callMethod(spy, 'FailLater'))).toMatchObject(details);
  });
});

test('an exception may have a number in place of a status', () => {
  using spy = new wrapper.Spy(options);
  expect(failureOf(() => spy.FailWithNumber())).toMatchObject({ scode: 1004, description: 'Numbered' });
});

test.each([
  [0, 'last'],
  [1, 'middle'],
  [2, 'index'],
  [99, undefined],
])('puArgErr %i counts from the end, to %s', (index, name) => {
  using spy = new wrapper.Spy(options);
  expectNoLeak(() => expect(failureOf(() => spy.Refuse(index, 0, 0)).argument).toBe(name));
});
