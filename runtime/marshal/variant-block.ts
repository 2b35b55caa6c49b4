// A SAFEARRAY's VARIANTs cross in one copy, and the common kinds are decoded and encoded here with no native call.
import type { Context } from '../core/context.js';
import { VARIANT } from '../native/layout.js';
import { copyMemory, readBytes, writeBytes } from '../native/memory.js';
import { allocString, readString } from '../native/ole.js';
import { addressOf, withScratch } from '../native/scratch.js';
import { POINTER_SIZE } from '../native/struct.js';
import { VT } from '../values/vartype.js';
import { VARIANT_TRUE } from './numbers.js';
import { readVariant } from './read-variant.js';
import { writeVariant } from './write-variant.js';

const WORDS = VARIANT.size / 4;
const DATA_WORD = VARIANT.llVal / 4;
const TWO_TO_32 = 2 ** 32;

export class VariantBlock {
  readonly #data: number;
  readonly #context: Context;
  readonly #words: Int32Array;
  readonly #doubles: Float64Array;

  private constructor(data: number, buffer: ArrayBufferLike, context: Context) {
    this.#data = data;
    this.#context = context;
    this.#words = new Int32Array(buffer);
    this.#doubles = new Float64Array(buffer);
  }

  static copyOf(data: number, count: number, context: Context): VariantBlock {
    return new VariantBlock(data, readBytes(data, count * VARIANT.size).buffer, context);
  }

  /** What is put into it is owned by nobody until `store`. */
  static emptyFor(data: number, count: number, context: Context): VariantBlock {
    return new VariantBlock(data, new ArrayBuffer(count * VARIANT.size), context);
  }

  get(index: number): unknown {
    const words = this.#words;
    const word = index * WORDS + DATA_WORD;
    switch (words[index * WORDS]! & 0xffff) {
      case VT.R8:
        return this.#doubles[word >>> 1];
      case VT.I4:
        return words[word];
      case VT.EMPTY:
        return undefined;
      case VT.BSTR:
        return readString((words[word]! >>> 0) + (POINTER_SIZE === 8 ? words[word + 1]! * TWO_TO_32 : 0));
      case VT.BOOL:
        return (words[word]! & 0xffff) !== 0;
      default:
        return readVariant(this.#data + index * VARIANT.size, this.#context);
    }
  }

  set(index: number, value: unknown): void {
    const words = this.#words;
    const start = index * WORDS;
    const word = start + DATA_WORD;
    if (typeof value === 'number') {
      const whole = Object.is(value, value | 0);
      words[start] = whole ? VT.I4 : VT.R8;
      if (whole) words[word] = value;
      else this.#doubles[word >>> 1] = value;
    } else if (typeof value === 'string') {
      const bstr = allocString(value);
      words[start] = VT.BSTR;
      words[word] = bstr;
      words[word + 1] = bstr / TWO_TO_32;
    } else if (typeof value === 'boolean') {
      words[start] = VT.BOOL;
      words[word] = value ? VARIANT_TRUE & 0xffff : 0;
    } else if (value === null) words[start] = VT.NULL;
    else if (value !== undefined) this.#setOther(index, value);
  }

  #setOther(index: number, value: unknown): void {
    withScratch(VARIANT.size, (variant) => {
      try {
        writeVariant(variant, value, this.#context);
      } finally {
        copyMemory(addressOf(this.#words) + index * VARIANT.size, variant, VARIANT.size);
      }
    });
  }

  store(): void {
    writeBytes(this.#data, this.#words);
  }
}
