import { once } from 'node:events';
import { buffer, text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip, gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { createReadStream, createWriteStream, scope } from 'axgen/runtime';
import { countReferences, expectNoLeak, failureOf, options, wrapper } from '../../fixtures/server/index.js';

const structures = () => new wrapper.Structures(options);

test('an IStream takes part in pipelines, in both directions', () =>
  scope(async () => {
    const data = Buffer.from(Uint32Array.from({ length: 200_000 }, (_, i) => Math.imul(i, 0x9e3779b1)).buffer);
    const stream = structures().NewStream();
    await pipeline([data], createGzip(), createWriteStream(stream));
    expect(gunzipSync(structures().Drain(stream)).equals(data)).toBe(true);
    expect((await buffer(createReadStream(stream, { start: 0 }).pipe(createGunzip()))).equals(data)).toBe(true);
  }));

test('a Node stream starts at the current position, or at start', () =>
  scope(async () => {
    const stream = structures().NewStream();
    await pipeline(['abc', 'def'], createWriteStream(stream));
    await pipeline(['X'], createWriteStream(stream, { start: 2n }));
    expect(await text(createReadStream(stream))).toBe('def');
    expect(await text(createReadStream(stream, { start: 1 }))).toBe('bXdef');
    expect(() => createReadStream(stream, { start: -1 })).toThrow(/from 0, not -1/);
  }));

test('short reads and writes lose nothing, and the Node streams outlive the scope', async () => {
  const [output, input] = scope(() => {
    const pipe = structures().NewTrickle();
    return [createWriteStream(pipe), createReadStream(pipe)] as const;
  });
  await pipeline(['0123456789'], output);
  expect(await text(input)).toBe('0123456789');
  expect(countReferences()).toBe(0);
});

test('a failure is an error of the Node stream', () =>
  scope(async () => {
    const pipe = structures().NewTrickle();
    await expect(text(createReadStream(pipe))).rejects.toMatchObject({ hresult: 0x8003001e, member: 'IStream.Read' });
    await expect(pipeline(['0123456789!'], createWriteStream(pipe))).rejects.toMatchObject({
      code: 'STG_E_MEDIUMFULL',
    });
  }));

test('destroying a Node stream releases the COM stream', async () => {
  const input = scope(() => createReadStream(structures().NewTrickle()));
  expect(countReferences()).toBe(1);
  await once(input.destroy(), 'close');
  expect(countReferences()).toBe(0);
});

test('an object that is no stream, or cannot seek, is refused at once', () =>
  scope(() => {
    expect(failureOf(() => createReadStream(structures())).message).toMatch(/no IStream or ISequentialStream/);
    expect(failureOf(() => createWriteStream(structures().NewTrickle(), { start: 0 })).message).toMatch(/start needs/);
  }));

test('bytes can be passed where an IStream is wanted', () => {
  using server = structures();
  expectNoLeak(() => expect(server.Drain(Uint8Array.of(1, 2, 3))).toEqual(Uint8Array.of(1, 2, 3)));
  expect(server.Drain(new Uint8Array(0))).toHaveLength(0);
});
