// Under Wine, Node cannot open a standard stream that is a Unix pipe or socket.
import { createReadStream, writeSync } from 'node:fs';
import { Writable } from 'node:stream';

/**
 * Writes at once, as Node does to pipes, so that `process.exit` loses nothing.
 * @param {number} fd
 * @returns {Writable}
 */
function openOutput(fd) {
  const stream = new Writable({
    write(chunk, _encoding, done) {
      try {
        for (let written = 0; written < chunk.length;) written += writeSync(fd, chunk, written);
      } catch (error) {
        return done(/** @type {Error} */ (error));
      }
      done();
    },
  });
  return Object.assign(stream, { fd });
}

/**
 * @param {'stdin' | 'stdout' | 'stderr'} name
 * @param {() => unknown} openFallback
 */
function provide(name, openFallback) {
  const openUsual = Object.getOwnPropertyDescriptor(process, name)?.get;
  /** @type {unknown} */
  let stream;
  Object.defineProperty(process, name, {
    configurable: true,
    enumerable: true,
    get() {
      try {
        return (stream ??= openUsual?.call(process));
      } catch {
        return (stream = openFallback());
      }
    },
  });
}

provide('stdin', () => createReadStream('', { fd: 0, autoClose: false }));
provide('stdout', () => openOutput(1));
provide('stderr', () => openOutput(2));
