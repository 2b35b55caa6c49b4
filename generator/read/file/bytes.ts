import { InputError } from '../../model/input-error.js';
import type { Guid } from '../../model/library.js';

const GUID_SIZE = 16;

export function damaged(cause: string): InputError {
  return new InputError(`the file is damaged: ${cause}. Get a fresh copy.`);
}

export function cutOff(part: string): InputError {
  return new InputError(`the file is cut off or damaged: it ends before the end of ${part}. Get a fresh copy.`);
}

/** A named part of a file. Every read is little-endian and checked against the part's bounds. */
export class Bytes {
  readonly buffer: Buffer;
  readonly #name: string | undefined;

  /** Without a name, the bytes are the whole library. */
  constructor(buffer: Buffer, name?: string) {
    this.buffer = buffer;
    this.#name = name;
  }

  get length(): number {
    return this.buffer.length;
  }

  part(offset: number, length: number, name: string): Bytes {
    if (offset < 0 || length < 0) throw damaged(`${name} has a negative position or size`);
    if (offset + length > this.length) {
      throw this.#name ? damaged(`${name} lies outside ${this.#name}`) : cutOff(name);
    }
    return new Bytes(this.buffer.subarray(offset, offset + length), name);
  }

  /** All from `offset` on. */
  rest(offset: number, name: string): Bytes {
    return this.part(offset, Math.max(0, this.length - offset), name);
  }

  u8(offset: number): number {
    return this.buffer.readUInt8(this.#checked(offset, 1));
  }

  u16(offset: number): number {
    return this.buffer.readUInt16LE(this.#checked(offset, 2));
  }

  i16(offset: number): number {
    return this.buffer.readInt16LE(this.#checked(offset, 2));
  }

  u32(offset: number): number {
    return this.buffer.readUInt32LE(this.#checked(offset, 4));
  }

  i32(offset: number): number {
    return this.buffer.readInt32LE(this.#checked(offset, 4));
  }

  raw(offset: number, length: number): Buffer {
    return this.buffer.subarray(this.#checked(offset, length), offset + length);
  }

  /** One character a byte: text whose code page is still to be applied. */
  latin1(offset: number, length: number): string {
    return this.buffer.toString('latin1', this.#checked(offset, length), offset + length);
  }

  zeroTerminated(offset: number, longest: number): string {
    const length = this.buffer.subarray(this.#checked(offset, 1), offset + longest + 1).indexOf(0);
    if (length < 0) throw damaged(`a name in ${this.#name ?? 'the type library'} has no end`);
    return this.latin1(offset, length);
  }

  guid(offset: number): Guid {
    const bytes = Buffer.from(this.raw(offset, GUID_SIZE));
    bytes.subarray(0, 4).swap32();
    bytes.subarray(4, 8).swap16();
    const digits = bytes.toString('hex').toUpperCase();
    return digits.replace(/^(.{8})(.{4})(.{4})(.{4})(.{12})$/, '{$1-$2-$3-$4-$5}');
  }

  #checked(offset: number, length: number): number {
    if (offset >= 0 && length >= 0 && offset + length <= this.buffer.length) return offset;
    throw this.#name ? damaged(`a reference points outside ${this.#name}`) : cutOff('the type library');
  }
}
