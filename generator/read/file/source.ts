import { closeSync, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { InputError } from '../../model/input-error.js';
import { Bytes, cutOff } from './bytes.js';

/** Random access to a file, so that a large executable is never read whole. */
export interface Source {
  readonly size: number;
  read(offset: number, length: number): Buffer;
}

export function readPart(source: Source, offset: number, length: number, name: string): Bytes {
  if (offset + length > source.size) throw cutOff(name);
  return new Bytes(source.read(offset, length), name);
}

export function memorySource(bytes: Uint8Array): Source {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return { size: buffer.length, read: (offset, length) => buffer.subarray(offset, offset + length) };
}

export function withFileSource<Result>(path: string, use: (source: Source) => Result): Result {
  const descriptor = explainingFailure(() => openRegularFile(path));
  try {
    const read = (offset: number, length: number): Buffer => {
      const buffer = Buffer.alloc(length);
      for (let filled = 0; filled < length;) {
        const count = explainingFailure(() => readSync(descriptor, buffer, filled, length - filled, offset + filled));
        if (count === 0) throw cutOff('its data');
        filled += count;
      }
      return buffer;
    };
    return use({ size: fstatSync(descriptor).size, read });
  } finally {
    closeSync(descriptor);
  }
}

function openRegularFile(path: string): number {
  // Opening a pipe would wait for its writer.
  const status = statSync(path);
  if (status.isFile()) return openSync(path, 'r');
  const what = status.isDirectory() ? 'a folder' : 'a device or pipe';
  throw new InputError(`this is ${what}. Name a .tlb, .olb, .ocx, .dll or .exe file.`);
}

function explainingFailure<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    const missing = code === 'ENOENT' || code === 'ENOTDIR';
    const cause = missing ? 'there is no such file. Check the path.' : `the file cannot be read (${code}).`;
    throw new InputError(cause, { cause: error });
  }
}
