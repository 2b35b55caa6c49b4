import { cast, once, release, scope } from 'axgen/runtime';
import { setImmediate as nextTurn, setTimeout as delay } from 'node:timers/promises';
import { afterEach, describe, expect, test } from 'vitest';
import {
  Swatch,
  SwatchThread,
  liveCounts,
  liveNativeObjects,
  newSwatch,
  runWithSwatch,
} from '../../fixtures/control/swatch.js';

afterEach(async () => {
  await expect.poll(liveCounts).toEqual({ controls: 0, sinks: 0 });
  await expect.poll(liveNativeObjects).toBe(0);
});

describe('a connection', () => {
  test('is made for the first handler, shared by all wrappers of the object, and ends with the last', () => {
    using swatch = newSwatch();
    using twin = cast(swatch, Swatch);
    const calls = [];
    const subscriptions = [swatch.bindMoved(() => calls.push(1)), twin.bindMoved(() => calls.push(2))];
    subscriptions[0].dispose();
    subscriptions[0].dispose();
    swatch.RaiseMoved(0, 0);
    expect([calls, swatch.livesinks]).toEqual([[2], 1]);
    subscriptions[1][Symbol.dispose]();
    expect(swatch.livesinks).toBe(0);
  });

  test('ends when a scope releases its source', () => {
    scope(() => void newSwatch().bindMoved(() => {}));
    expect(liveCounts()).toEqual({ controls: 0, sinks: 0 });
  });

  test('keeps its source from the garbage collector', async () => {
    const ticked = (() => {
      const swatch = newSwatch();
      swatch.StartTimer(200, 1);
      return { event: once(swatch, 'Tick'), source: new WeakRef(swatch) };
    })();
    await nextTurn();
    gc();
    await ticked.event;
    release(ticked.source.deref());
  });

  test('cannot be made on a released object', () => {
    const swatch = newSwatch();
    release(swatch);
    expect(() => swatch.bindMoved(() => {})).toThrow(/released/);
  });

  test('can be made more often than there are callbacks', () => {
    using swatch = newSwatch();
    let sum = 0;
    for (let round = 0; round < 8300; round++) {
      const subscription = swatch.bindLevel(({ Level }) => void (sum += Level));
      swatch.RaiseLevel(1, true);
      subscription.dispose();
    }
    expect(sum).toBe(8300);
  });
});

describe('a handler', () => {
  test('may unbind itself, and be bound again at once', () => {
    using swatch = newSwatch();
    let calls = 0;
    for (let round = 0; round < 2; round++) {
      const subscription = swatch.bindMoved(() => (calls++, subscription.dispose()));
      swatch.RaiseMovedRepeatedly(3);
    }
    expect(calls).toBe(2);
  });

  test('that has unbound itself does not keep the server past its release', () => {
    const swatch = newSwatch();
    const subscription = swatch.bindMoved(() => subscription.dispose());
    swatch.RaiseMoved(0, 0);
    release(swatch);
    expect(liveCounts()).toEqual({ controls: 0, sinks: 0 });
  });

  test('may release its source, which lives until the control has left its own code', () => {
    const swatch = newSwatch();
    let counts;
    swatch.bindMoved(() => {
      release(swatch);
      counts = liveCounts();
    });
    swatch.RaiseMovedRepeatedly(3);
    expect(counts.controls).toBe(1);
  });

  test('runs in the scope that bound it, not in the one that started the pump', async () => {
    using swatch = newSwatch();
    const made = {};
    const scoped = scope(async () => {
      swatch.bindTick(() => void (made.inside = newSwatch()));
      await once(swatch, 'Tick');
    });
    swatch.bindTick(() => void (made.outside = newSwatch()));
    swatch.StartTimer(10, 1);
    await scoped;
    expect(() => made.inside.caption).toThrow(/released/);
    expect(made.outside.caption).toBe('');
    release(made.outside);
  });
});

describe.each(['Marshalled', 'Direct'])('events from another thread (%s)', (kind) => {
  test('arrive in order', async () => {
    using swatch = newSwatch();
    const counts = [];
    swatch.bindTick(({ Count }) => void counts.push(Count));
    swatch.StartThread(SwatchThread[kind], 0, 50);
    await expect.poll(() => counts).toEqual(Array.from({ length: 50 }, (_, index) => index + 1));
  });

  test('stop when the handler releases the source, while the thread goes on', async () => {
    const swatch = newSwatch();
    let calls = 0;
    swatch.bindTick(() => (calls++, release(swatch)));
    swatch.StartThread(SwatchThread[kind], 1, 20);
    await expect.poll(() => calls).toBe(1);
    await delay(100);
    expect(calls).toBe(1);
  });

  test('do not keep a process from exiting once they are unbound', async () => {
    const outcome = await runWithSwatch(`
      const swatch = new Swatch({ dll });
      const tick = axgen.once(swatch, 'Tick');
      swatch.StartThread(SwatchThread.${kind}, 0, 1e9);
      console.log((await tick).Count);`);
    expect(outcome).toEqual({ code: 0, stdout: '1\n', stderr: '' });
  });
});

describe('a script', () => {
  test('that only awaits an event gets it, and then exits by itself', async () => {
    const outcome = await runWithSwatch(`
      const swatch = new Swatch({ dll });
      swatch.StartTimer(300, 1);
      console.log((await axgen.once(swatch, 'Tick')).Count);`);
    expect(outcome).toEqual({ code: 0, stdout: '1\n', stderr: '' });
  });

  test.each(['', 'process.exit(0);'])('whose handler throws fails with that error, also after "%s"', async (ending) => {
    const { code, stdout, stderr } = await runWithSwatch(`
      const swatch = new Swatch({ dll });
      swatch.bindMoved(() => { throw new Error('from the ' + 'handler'); });
      console.log(swatch.RaiseMoved(1, 2));
      ${ending}`);
    expect({ code, stdout }).toEqual({ code: 1, stdout: '0\n' });
    expect(stderr).toContain('Error: from the handler');
  });

  test('may exit from inside a handler', async () => {
    const outcome = await runWithSwatch(`
      const swatch = new Swatch({ dll });
      swatch.bindTick(() => process.exit(7));
      swatch.StartTimer(10, 5);`);
    expect(outcome).toEqual({ code: 7, stdout: '', stderr: '' });
  });

  test('gets events in a worker thread', async () => {
    const outcome = await runWithSwatch(`
      import { Worker, isMainThread, parentPort } from 'node:worker_threads';
      if (isMainThread) new Worker(new URL(import.meta.url)).on('message', console.log);
      else {
        using swatch = new Swatch({ dll });
        swatch.StartTimer(10, 1);
        parentPort.postMessage((await axgen.once(swatch, 'Tick')).Count);
      }`);
    expect(outcome).toEqual({ code: 0, stdout: '1\n', stderr: '' });
  });
});
