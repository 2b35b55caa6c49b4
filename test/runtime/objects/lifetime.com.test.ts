import { setImmediate, setTimeout } from 'node:timers/promises';
import { inspect } from 'node:util';
import { describe, expect, test } from 'vitest';
import { cast, isSame, liveObjects, release, scope, tryCast } from 'axgen/runtime';
import { countReferences, failureOf, fixture, options, paths, wrapper } from '../../fixtures/server/index.js';
import { inCheckout } from '../../support/checkout.js';
import { wrapperFile } from '../../support/fixtures.js';
import { importable, runSource } from '../../support/scripts.js';

describe.each(paths)('an object with $path', ({ create }) => {
  test('is released once, and cannot be used after', () => {
    const [probe, other] = [create(), create()];
    for (let i = 0; i < 100; i++) probe.Add(probe.number, 1);
    expect(liveObjects()).toBe(2);
    release(probe);
    release(probe);
    expect(() => probe.number).toThrow(/released/);
    expect(() => probe.Add(1, 2)).toThrow(/released/);
    expect(() => other.EchoVariant([probe])).toThrow(/released/);
    release(other);
    expect([countReferences(), liveObjects()]).toEqual([0, 0]);
  });

  test('may be released by a callback in the middle of its own call', () => {
    const probe = create();
    expect(probe.CallBack(() => (release(probe), countReferences()), '', 0, 0)).toBeGreaterThan(0);
    expect(countReferences()).toBe(0);
  });

  test('prints without a call to the server', () => {
    using probe = create();
    probe.EchoI4(1);
    expect(inspect(probe)).toMatch(/Probe/);
    expect(probe.received).toBe('I4(1)');
    release(probe);
    expect(inspect(probe)).toMatch(/released/);
  });

  test('has a collection, whose enumerator is released after break', () => {
    scope(() => {
      const children = create().Children(3);
      expect([...children].map((child) => child.number)).toEqual([1, 2, 3]);
      for (const child of children) if (child.number === 2) break;
      expect([children.count, children.item(3).number]).toEqual([3, 3]);
    });
    expect(countReferences()).toBe(0);
  });

  test('fires events, and sees Cancel', () => {
    using probe = create();
    const ticks: unknown[] = [];
    probe.bindTick(({ Sequence, Label }) => void ticks.push([Sequence, Label]));
    probe.bindClosing((event) => void (event.Cancel = event.Cause === 'unsaved'));
    probe.Fire(2);
    expect(ticks).toEqual([
      [0, 'tick'],
      [1, 'tick'],
    ]);
    expect([probe.Close('unsaved'), probe.Close('done')]).toEqual([false, true]);
  });
});

test('a scope frees all that was made in it but its result, which the outer scope takes over', () => {
  scope(() => {
    const { kept } = scope(() => ({ kept: [new wrapper.Probe(options).child.child] }));
    expect([kept[0].number, countReferences()]).toEqual([2, 1]);
  });
  expect(countReferences()).toBe(0);
});

test('a scope that throws or rejects frees everything', async () => {
  const fail = () => new wrapper.Probe(options).child.Finish(-1);
  expect(() => scope(fail)).toThrow(/Finish/);
  await expect(scope(async () => (await setImmediate(), fail()))).rejects.toThrow(/Finish/);
  expect(countReferences()).toBe(0);
});

test('scopes that overlap in time keep their own objects', async () => {
  const work = (delay: number) =>
    scope(async () => {
      const probe = new wrapper.Probe(options);
      await setTimeout(delay);
      const child = probe.child;
      await setTimeout(delay);
      return probe.number + child.number;
    });
  const working = Promise.all([work(1), work(15)]);
  using outside = new wrapper.Probe(options);
  expect(await working).toEqual([1, 1]);
  expect([outside.number, countReferences()]).toEqual([0, 1]);
});

test('cast gives another interface of the same object, with a lifetime of its own', () => {
  const probe = new wrapper.Probe(options);
  probe.number = 5;
  using raw = cast(probe, wrapper.IRawProbe);
  using dispatch = cast(raw, wrapper.DProbe);
  using child = probe.child;
  expect([isSame(raw, probe), isSame(dispatch, raw), isSame(child, probe)]).toEqual([true, true, false]);
  expect(tryCast(probe, wrapper.IStructures) ?? undefined).toBeUndefined();
  expect(failureOf(() => cast(probe, wrapper.IStructures)).code).toBe('E_NOINTERFACE');
  release(probe);
  expect([raw, dispatch]).toMatchObject([{ number: 5 }, { number: 5 }]);
});

test('the garbage collector releases what was forgotten', async () => {
  (() => new wrapper.Probe(options).child.child.number)();
  expect(countReferences()).toBe(3);
  await expect.poll(() => (gc!(), [countReferences(), liveObjects()])).toEqual([0, 0]);
});

const wrapperPath = await wrapperFile(fixture.tlb);
const prelude = `
  import koffi from 'koffi';
  import * as wrapper from ${importable(wrapperPath)};
  const { Probe } = wrapper;
  const options = ${JSON.stringify(options)};
  const serverDll = koffi.load(options.dll);
  const countReferences = serverDll.func('long countReferences()');`;

const LONG = { timeout: 300_000 };
const runLong = (source: string) => runSource(source, [], LONG);

test('100,000 mixed calls, failing ones included, leave nothing behind', LONG, async () => {
  const { stdout, stderr } = await runLong(`${prelude}
    import { liveObjects } from 'axgen/runtime';
    import { makeMixedCalls } from ${importable(inCheckout('test/fixtures/server/mixed-calls.ts'))};
    const countAllocations = serverDll.func('long countAllocations()');
    countAllocations();
    makeMixedCalls(wrapper, options, 100);
    const before = countAllocations();
    const failures = makeMixedCalls(wrapper, options, 100_000);
    console.log({ failures, references: countReferences(), wrappers: liveObjects(), blocks: countAllocations() - before });`);
  expect({ stdout, stderr }).toEqual({
    stdout: '{ failures: 15000, references: 0, wrappers: 0, blocks: 0 }\n',
    stderr: '',
  });
});

test.each(['', 'process.exit()'])("objects are released at exit, after the program's listeners: %j", async (ending) => {
  const { stdout, code } = await runSource(`${prelude}
    import { writeSync } from 'node:fs';
    const kept = new Probe(options);
    serverDll.func('void printReferencesAtExit()')();
    process.on('exit', () => writeSync(1, kept.Add(1, 2) + ', then '));
    ${ending}`);
  expect({ stdout, code }).toEqual({ stdout: '3, then 0 at exit', code: 0 });
});

test('each worker thread starts COM by itself, and releases its objects when it ends', LONG, async () => {
  const { stdout, stderr } = await runLong(`${prelude}
    import { once } from 'node:events';
    import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
    if (isMainThread) {
      const workers = [1, 2].map((workerData) => new Worker(new URL(import.meta.url), { workerData }));
      const sums = workers.map((worker) => once(worker, 'message'));
      await Promise.all(workers.map((worker) => once(worker, 'exit')));
      console.log(...(await Promise.all(sums)).flat(), countReferences());
    } else {
      const probe = (globalThis.kept = new Probe(options));
      for (let i = 0; i < 1000; i++) probe.number = probe.Add(probe.number, probe.EchoString(workerData));
      parentPort.postMessage(probe.number);
    }`);
  expect({ stdout, stderr }).toEqual({ stdout: '1000 2000 0\n', stderr: '' });
});
