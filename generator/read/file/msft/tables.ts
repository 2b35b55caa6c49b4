import { DescriptionVT, VT, VT_TYPEMASK } from '../../../../runtime/values/vartype.js';
import type { Constant, Guid, LocalTypeRef, TypeRef } from '../../../model/library.js';
import { Bytes, damaged } from '../bytes.js';
import { storedConstant, wordConstant } from '../constants.js';
import { type Decode, type ImportDeclaration, NULL_GUID } from '../declarations.js';
import { Budget, checkLimit } from '../limits.js';
import { arrayLengths, baseName, importedByIndex, localRefs, primitiveRef } from '../type-refs.js';
import {
  ABSENT,
  ArrayDescription,
  Header,
  HeaderFlag,
  IMPORTED_BY_GUID,
  ImportedFile,
  ImportedType,
  InlineValue,
  NameRecord,
  Reference,
  Segment,
  SEGMENT_COUNT,
  SegmentEntry,
  StringRecord,
  TypeDescription,
  TypeRecord,
  ValueRecord,
} from './layout.js';

type Segments = Readonly<Record<keyof typeof Segment, Bytes>>;

export function readSegments(file: Bytes): Segments {
  const header = file.part(0, Header.size, 'the header');
  const typeCount = header.u32(Header.typeCount);
  checkLimit('types', typeCount);
  const start = Header.size + (header.u32(Header.flags) & HeaderFlag.helpDll ? 4 : 0) + typeCount * 4;
  const directory = file.part(start, SEGMENT_COUNT * SegmentEntry.size, 'the segment directory');
  const segment = (index: number, name: string): Bytes => {
    const offset = directory.i32(index * SegmentEntry.size + SegmentEntry.offset);
    const length = directory.i32(index * SegmentEntry.size + SegmentEntry.length);
    return offset === ABSENT ? file.part(0, 0, name) : file.part(offset, length, name);
  };
  return {
    types: segment(Segment.types, 'the table of types'),
    guids: segment(Segment.guids, 'the table of GUIDs'),
    implemented: segment(Segment.implemented, 'the table of implemented interfaces'),
    importedTypes: segment(Segment.importedTypes, 'the table of imported types'),
    importedFiles: segment(Segment.importedFiles, 'the table of imported libraries'),
    names: segment(Segment.names, 'the table of names'),
    strings: segment(Segment.strings, 'the table of strings'),
    typeDescriptions: segment(Segment.typeDescriptions, 'the table of type descriptions'),
    arrayDescriptions: segment(Segment.arrayDescriptions, 'the table of array descriptions'),
    values: segment(Segment.values, 'the table of values'),
  };
}

export function guidAt(segments: Segments, offset: number): Guid {
  return offset === ABSENT ? NULL_GUID : segments.guids.guid(offset);
}

/** The tables that types and members point into. Always read by offset: compilers leave gaps and wrong lengths. */
export class Tables {
  readonly budget = new Budget();
  readonly segments: Segments;
  readonly typeRecords: readonly Bytes[];
  /** The imported libraries referred to so far, by offset. */
  readonly imports = new Map<number, ImportDeclaration>();
  readonly #decode: Decode;
  readonly #libid: Guid;
  readonly #localRefs: readonly LocalTypeRef[];
  readonly #localByGuid: ReadonlyMap<Guid, LocalTypeRef | undefined>;
  readonly #references = new Map<number, TypeRef>();
  readonly #types = new Map<number, TypeRef>();

  constructor(file: Bytes, decode: Decode) {
    this.#decode = decode;
    this.segments = readSegments(file);
    this.#libid = this.guid(file.i32(Header.libid));
    this.typeRecords = Array.from({ length: file.u32(Header.typeCount) }, (_, index) =>
      this.segments.types.part(index * TypeRecord.size, TypeRecord.size, 'a type'),
    );
    this.#localRefs = localRefs(this.typeRecords.map((record) => this.name(record.i32(TypeRecord.name))));
    this.#localByGuid = new Map(
      this.typeRecords.map((record, index) => [this.guid(record.i32(TypeRecord.guid)), this.#localRefs[index]]),
    );
  }

  guid(offset: number): Guid {
    return guidAt(this.segments, offset);
  }

  name(offset: number): string {
    const { names } = this.segments;
    return this.#text(untilZero(names.latin1(offset + NameRecord.text, names.u8(offset + NameRecord.length))));
  }

  string(offset: number): string | undefined {
    const { strings } = this.segments;
    // Some compilers write 0 for "none" when there is no table at all.
    if (offset < 0 || strings.length === 0) return undefined;
    return this.#text(untilZero(strings.latin1(offset + StringRecord.text, strings.u16(offset + StringRecord.length))));
  }

  /** A negative code is a VARTYPE itself; any other is the offset of a description. */
  type(code: number): TypeRef {
    let type = this.#types.get(code);
    if (!type) this.#types.set(code, (type = this.#describe(code, 0)));
    return type;
  }

  /** The type behind an HREFTYPE. */
  reference(handle: number): TypeRef {
    let ref = this.#references.get(handle);
    if (ref) return ref;
    const offset = handle & Reference.offsetMask;
    ref = handle & Reference.importedMask ? this.#imported(offset) : this.#localRefs[offset / TypeRecord.size];
    if (!ref) throw damaged('a reference points outside the table of types');
    this.#references.set(handle, ref);
    return ref;
  }

  /** Undefined where the compiler could not express the value. */
  value(code: number): Constant | undefined {
    if (code === ABSENT) return undefined;
    if (code < 0)
      return inlineConstant((code >> InlineValue.vtShift) & InlineValue.vtMask, code & InlineValue.valueMask);
    const { values } = this.segments;
    const vt = values.u16(code + ValueRecord.vt);
    if (vt !== VT.BSTR) return storedConstant(vt, values, code + ValueRecord.data);
    const length = values.i32(code + ValueRecord.data);
    return { kind: 'bstr', value: length === ABSENT ? '' : this.#text(values.latin1(code + ValueRecord.text, length)) };
  }

  #text(latin1: string): string {
    this.budget.spend('characters', latin1.length);
    return this.#decode(latin1);
  }

  #describe(code: number, depth: number): TypeRef {
    if (code < 0) return primitiveRef(code & VT_TYPEMASK);
    checkLimit('nesting', depth);
    const { typeDescriptions, arrayDescriptions } = this.segments;
    const vt = typeDescriptions.u16(code + TypeDescription.vt) & VT_TYPEMASK;
    const target = typeDescriptions.i32(code + TypeDescription.target);
    switch (vt) {
      case DescriptionVT.PTR:
        return { kind: 'pointer', to: this.#describe(target, depth + 1) };
      case DescriptionVT.SAFEARRAY:
        return { kind: 'safearray', of: this.#describe(target, depth + 1) };
      case DescriptionVT.CARRAY: {
        const dimensions = arrayDescriptions.u16(target + ArrayDescription.dimensions);
        return {
          kind: 'fixedArray',
          of: this.#describe(arrayDescriptions.i32(target + ArrayDescription.element), depth + 1),
          lengths: arrayLengths(arrayDescriptions, target + ArrayDescription.bounds, dimensions),
        };
      }
      case DescriptionVT.USERDEFINED:
        return this.reference(target);
      default:
        return primitiveRef(vt);
    }
  }

  #imported(offset: number): TypeRef {
    const { importedTypes } = this.segments;
    const fileOffset = importedTypes.i32(offset + ImportedType.file);
    const file = this.imports.get(fileOffset) ?? this.#importedFile(fileOffset);
    const target = importedTypes.i32(offset + ImportedType.guidOrIndex);
    const guid = importedTypes.u32(offset + ImportedType.flags) & IMPORTED_BY_GUID ? this.guid(target) : undefined;
    // A library may import an earlier build of itself.
    const own = guid && file.libid === this.#libid && this.#localByGuid.get(guid);
    if (own) return own;
    this.imports.set(fileOffset, file);
    return guid ? { kind: 'imported', libid: file.libid, guid } : importedByIndex(file.libid, target >>> 0);
  }

  #importedFile(offset: number): ImportDeclaration {
    const files = this.segments.importedFiles;
    const path = files.latin1(offset + ImportedFile.name, files.u16(offset + ImportedFile.nameLength) >> 2);
    return {
      libid: this.guid(files.i32(offset + ImportedFile.libid)),
      version: {
        major: files.u16(offset + ImportedFile.majorVersion),
        minor: files.u16(offset + ImportedFile.minorVersion),
      },
      fileName: baseName(this.#text(path)),
    };
  }
}

function untilZero(text: string): string {
  const end = text.indexOf('\0');
  return end < 0 ? text : text.slice(0, end);
}

function inlineConstant(vt: number, word: number): Constant | undefined {
  if (vt === VT.BSTR) return { kind: 'bstr', value: '' };
  const constant = wordConstant(vt, word);
  if (constant) return constant;
  const widened = Buffer.alloc(16);
  widened.writeUInt32LE(word);
  return storedConstant(vt, new Bytes(widened), 0);
}
