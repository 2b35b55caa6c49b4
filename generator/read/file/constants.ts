import { DescriptionVT, VT } from '../../../runtime/values/vartype.js';
import type { Constant } from '../../model/library.js';
import { type Bytes, damaged } from './bytes.js';

const CURRENCY_SCALE = 4;
const Decimal = { scale: 2, sign: 3, high: 4, low: 8, size: 16 } as const;
const LARGEST_DECIMAL_SCALE = 28;

/** A constant whose value is in the low bits of a 32-bit word, or undefined if `vt` has no such form. */
export function wordConstant(vt: number, word: number): Constant | undefined {
  switch (vt) {
    case VT.EMPTY:
      return { kind: 'empty' };
    case VT.NULL:
      return { kind: 'null' };
    case VT.I1:
      return { kind: 'i1', value: (word << 24) >> 24 };
    case VT.UI1:
      return { kind: 'ui1', value: word & 0xff };
    case VT.I2:
      return { kind: 'i2', value: (word << 16) >> 16 };
    case VT.UI2:
      return { kind: 'ui2', value: word & 0xffff };
    case VT.I4:
      return { kind: 'i4', value: word | 0 };
    case VT.UI4:
      return { kind: 'ui4', value: word >>> 0 };
    case VT.INT:
      return { kind: 'int', value: word | 0 };
    case VT.UINT:
      return { kind: 'uint', value: word >>> 0 };
    case VT.ERROR:
    case DescriptionVT.HRESULT:
      return { kind: 'error', value: word | 0 };
    case VT.BOOL:
      return { kind: 'bool', value: (word & 0xffff) !== 0 };
    // `defaultvalue(0)` on a pointer is stored under the type pointed to.
    case VT.VARIANT:
    case DescriptionVT.VOID:
    case DescriptionVT.PTR:
    case VT.DISPATCH:
    case VT.UNKNOWN:
      return { kind: 'nothing' };
    default:
      return undefined;
  }
}

/** A constant stored as it lies in memory, or undefined if `vt` is not a fixed-size value. */
export function storedConstant(vt: number, bytes: Bytes, offset: number): Constant | undefined {
  switch (vt) {
    case VT.R4:
      return { kind: 'r4', value: floatText(bytes.raw(offset, 4).readFloatLE()) };
    case VT.R8:
      return { kind: 'r8', value: floatText(bytes.raw(offset, 8).readDoubleLE()) };
    case VT.DATE:
      return { kind: 'date', value: floatText(bytes.raw(offset, 8).readDoubleLE()) };
    case VT.I8:
      return { kind: 'i8', value: bytes.raw(offset, 8).readBigInt64LE().toString() };
    case VT.UI8:
      return { kind: 'ui8', value: bytes.raw(offset, 8).readBigUInt64LE().toString() };
    case VT.CY:
      return { kind: 'currency', value: scaledText(bytes.raw(offset, 8).readBigInt64LE(), CURRENCY_SCALE) };
    case VT.DECIMAL:
      return { kind: 'decimal', value: decimalText(bytes.raw(offset, Decimal.size)) };
    case VT.EMPTY:
    case VT.NULL:
      return wordConstant(vt, 0);
    case VT.I1:
    case VT.UI1:
      return wordConstant(vt, bytes.u8(offset));
    case VT.I2:
    case VT.UI2:
    case VT.BOOL:
      return wordConstant(vt, bytes.u16(offset));
    default:
      return wordConstant(vt, 0) && wordConstant(vt, bytes.i32(offset));
  }
}

function floatText(value: number): string {
  return Object.is(value, -0) ? '-0' : String(value);
}

function decimalText(decimal: Buffer): string {
  const scale = decimal.readUInt8(Decimal.scale);
  if (scale > LARGEST_DECIMAL_SCALE) throw damaged(`a DECIMAL constant has ${scale} places`);
  const magnitude = (BigInt(decimal.readUInt32LE(Decimal.high)) << 64n) | decimal.readBigUInt64LE(Decimal.low);
  return scaledText(decimal.readUInt8(Decimal.sign) === 0 ? magnitude : -magnitude, scale);
}

function scaledText(units: bigint, scale: number): string {
  const digits = (units < 0n ? -units : units).toString().padStart(scale + 1, '0');
  const point = digits.length - scale;
  const fraction = digits.slice(point).replace(/0+$/, '');
  return `${units < 0n ? '-' : ''}${digits.slice(0, point)}${fraction && `.${fraction}`}`;
}
