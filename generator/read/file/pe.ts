import { InputError } from '../../model/input-error.js';
import { type Bytes, damaged } from './bytes.js';
import { readPart, type Source } from './source.js';

/** A TYPELIB resource of an executable. */
export interface LibraryResource {
  readonly id: number | string;
  /** Where its bytes are in the file. Found on demand, so that one damaged resource does not spoil the rest. */
  locate(): { readonly offset: number; readonly size: number };
}

const DosHeader = { newHeader: 0x3c, size: 0x40 } as const;
const FileHeader = { signature: 0, sectionCount: 6, optionalHeaderSize: 20, size: 24 } as const;
const SectionHeader = { address: 12, rawSize: 16, rawOffset: 20, size: 40 } as const;
const ResourceDirectory = { namedCount: 12, numberedCount: 14, size: 16 } as const;
const ResourceEntry = { name: 0, target: 4, size: 8 } as const;
const ResourceData = { address: 0, length: 4, size: 16 } as const;
const DataDirectory = { resources: 2, clrHeader: 14, size: 8 } as const;

/** Where the count of data directories stands in the optional header, by its magic number: PE32, PE32+. */
const DIRECTORY_COUNT_OFFSETS: Readonly<Record<number, number>> = { 0x10b: 92, 0x20b: 108 };
/** Marks an entry's name as text, and its target as a directory. */
const INDIRECT = 0x8000_0000;
const TYPELIB = 'TYPELIB';
const LONGEST_NAME = 256;

class Executable {
  readonly #source: Source;
  readonly #optionalHeader: Bytes;
  readonly #sections: Bytes;

  constructor(source: Source) {
    this.#source = source;
    const start = readPart(source, 0, DosHeader.size, 'the DOS header').u32(DosHeader.newHeader);
    const header = readPart(source, start, FileHeader.size, 'the PE header');
    checkSignature(header.latin1(FileHeader.signature, 4));
    const optionalSize = header.u16(FileHeader.optionalHeaderSize);
    const sectionsSize = header.u16(FileHeader.sectionCount) * SectionHeader.size;
    this.#optionalHeader = readPart(source, start + FileHeader.size, optionalSize, 'the PE header');
    this.#sections = readPart(source, start + FileHeader.size + optionalSize, sectionsSize, 'the section table');
  }

  /** Whether a packer such as UPX has compressed the sections, resources included. */
  get packed(): boolean {
    return /UPX\d|\.aspack|\.MPRESS|PEC2/.test(this.#sections.latin1(0, this.#sections.length));
  }

  /** The address of a data directory, or 0 without one. */
  directory(index: number): number {
    const countOffset = DIRECTORY_COUNT_OFFSETS[this.#optionalHeader.u16(0)];
    if (countOffset === undefined) throw damaged('its header is neither PE32 nor PE32+');
    if (index >= this.#optionalHeader.u32(countOffset)) return 0;
    return this.#optionalHeader.u32(countOffset + 4 + index * DataDirectory.size);
  }

  offsetOf(address: number): number {
    for (let section = 0; section < this.#sections.length; section += SectionHeader.size) {
      const within = address - this.#sections.u32(section + SectionHeader.address);
      if (within >= 0 && within < this.#sections.u32(section + SectionHeader.rawSize)) {
        return this.#sections.u32(section + SectionHeader.rawOffset) + within;
      }
    }
    if (!this.packed) throw damaged('a resource lies outside every section');
    throw new InputError('the file is compressed by an executable packer. Unpack it, or register it and use --progid.');
  }

  read(offset: number, length: number): Bytes {
    return readPart(this.#source, offset, length, 'the resource directory');
  }
}

function checkSignature(signature: string): void {
  if (signature === 'PE\0\0') return;
  const what = signature.startsWith('NE') ? 'a 16-bit Windows file' : 'a DOS program, or its PE header is damaged';
  throw new InputError(`this is ${what}. Name a 32-bit or 64-bit version of it.`);
}

interface DirectoryEntry {
  readonly name: number;
  readonly target: number;
}

/** The three levels of a resource tree are type, name and language. */
class ResourceTree {
  readonly #file: Executable;
  readonly #start: number;

  constructor(file: Executable, address: number) {
    this.#file = file;
    this.#start = file.offsetOf(address);
  }

  libraries(): LibraryResource[] {
    const type = this.#entries(INDIRECT).find((entry) => this.#idOf(entry).toString().toUpperCase() === TYPELIB);
    if (!type) return [];
    return this.#entries(type.target).map((entry) => ({ id: this.#idOf(entry), locate: () => this.#locate(entry) }));
  }

  #locate({ target }: DirectoryEntry): { offset: number; size: number } {
    const leaf = target < INDIRECT ? target : this.#entries(target)[0]?.target;
    if (leaf === undefined || leaf >= INDIRECT) throw damaged('a TYPELIB resource has no data');
    const data = this.#file.read(this.#start + leaf, ResourceData.size);
    return { offset: this.#file.offsetOf(data.u32(ResourceData.address)), size: data.u32(ResourceData.length) };
  }

  #entries(target: number): DirectoryEntry[] {
    if (target < INDIRECT) throw damaged('the resource directory has data where a directory belongs');
    const offset = this.#start + target - INDIRECT;
    const header = this.#file.read(offset, ResourceDirectory.size);
    const length = header.u16(ResourceDirectory.namedCount) + header.u16(ResourceDirectory.numberedCount);
    const table = this.#file.read(offset + ResourceDirectory.size, length * ResourceEntry.size);
    return Array.from({ length }, (_, index) => ({
      name: table.u32(index * ResourceEntry.size + ResourceEntry.name),
      target: table.u32(index * ResourceEntry.size + ResourceEntry.target),
    }));
  }

  #idOf({ name }: DirectoryEntry): number | string {
    if (name < INDIRECT) return name;
    const offset = this.#start + name - INDIRECT;
    const length = Math.min(this.#file.read(offset, 2).u16(0), LONGEST_NAME);
    return this.#file.read(offset + 2, length * 2).buffer.toString('utf16le');
  }
}

/** The type libraries of a PE32 or PE32+ file, lowest number first. Says what the file is when it has none. */
export function libraryResources(source: Source): [LibraryResource, ...LibraryResource[]] {
  const file = new Executable(source);
  const address = file.directory(DataDirectory.resources);
  const rank = ({ id }: LibraryResource): number => (typeof id === 'number' ? id : INDIRECT);
  const resources = address === 0 ? [] : new ResourceTree(file, address).libraries();
  const [first, ...others] = resources.sort((a, b) => rank(a) - rank(b));
  if (first) return [first, ...others];
  throw new InputError(
    file.directory(DataDirectory.clrHeader) === 0
      ? 'this DLL or program has no type library in it. Look for a .tlb or .olb file that came with it.'
      : 'this is a .NET assembly with no type library in it. Make one with tlbexp or "regasm /tlb", and name that.',
  );
}
