import type { Guid } from '../../../model/library.js';
import { type Bytes, damaged } from '../bytes.js';
import type { LibraryIdentity } from '../declarations.js';
import { checkLimit } from '../limits.js';
import {
  ABSENT,
  Attributes,
  BlockEntry,
  DIRECTORY_BLOCK,
  DIRECTORY_MAGIC,
  DirectoryEnd,
  DirectoryHeader,
  EntryEnd,
  EntryMiddle,
  FileHeader,
  NameTable,
  PADDING_BEFORE_BLOCKS,
} from './layout.js';

export interface DirectoryEntry {
  readonly nameOffset: number;
  readonly guid: Guid;
  /** Compressed. */
  readonly help: Bytes | undefined;
  readonly block: Bytes;
}

export interface Directory {
  readonly identity: LibraryIdentity;
  readonly textLcid: number;
  readonly systemKind: number;
  readonly nameOffset: number;
  /** Not compressed. */
  readonly help: Bytes | undefined;
  readonly entries: readonly DirectoryEntry[];
  readonly helpTree: Bytes;
  readonly names: Bytes;
}

const LONGEST_BLOCK_NAME = 32;

/** Walks records whose sizes vary. */
export class Cursor {
  readonly #bytes: Bytes;
  #offset = 0;

  constructor(bytes: Bytes) {
    this.#bytes = bytes;
  }

  take(length: number): Bytes {
    const part = this.#bytes.part(this.#offset, length, 'an entry');
    this.#offset += length;
    return part;
  }

  /** Bytes that follow their own count. */
  counted(): Bytes | undefined {
    const length = this.take(2).u16(0);
    return length === ABSENT ? undefined : this.take(length);
  }

  countedText(): string {
    return this.counted()?.buffer.toString('latin1') ?? '';
  }
}

function readBlocks(file: Bytes): Map<string, Bytes> {
  const header = file.part(0, FileHeader.size, 'the header');
  const count = header.u16(FileHeader.blockCount) - 1;
  checkLimit('types', count - 1);
  const table = file.part(FileHeader.size, count * BlockEntry.size, 'the table of blocks');
  const names = file.part(FileHeader.size + table.length, header.u16(FileHeader.blockNamesSize), 'the names of blocks');
  const blocks = new Map<string, Bytes>();
  let offset = FileHeader.size + table.length + names.length + PADDING_BEFORE_BLOCKS;
  for (let number = header.u16(FileHeader.firstBlock); number !== 0;) {
    const entry = table.part((number - 1) * BlockEntry.size, BlockEntry.size, 'a block');
    const name = names.zeroTerminated(entry.u16(BlockEntry.name), LONGEST_BLOCK_NAME);
    if (blocks.has(name)) throw damaged('its chain of blocks runs in a circle');
    const block = file.part(
      offset,
      entry.u32(BlockEntry.length),
      name === DIRECTORY_BLOCK ? 'the directory' : 'a type',
    );
    blocks.set(name, block);
    offset += block.length;
    number = entry.u16(BlockEntry.next);
  }
  return blocks;
}

export function readDirectory(file: Bytes): Directory {
  const blocks = readBlocks(file);
  const directory = blocks.get(DIRECTORY_BLOCK);
  if (directory?.u16(DirectoryHeader.magic) !== DIRECTORY_MAGIC) throw damaged('it has no directory of types');
  const cursor = new Cursor(directory);
  const header = cursor.take(DirectoryHeader.size);
  const [, help] = [cursor.counted(), cursor.counted(), cursor.counted()];
  const attributes = cursor.take(Attributes.size);
  const entries = Array.from({ length: attributes.u16(Attributes.typeCount) }, () => readEntry(cursor, blocks));
  const end = cursor.take(DirectoryEnd.helpTree);
  const hashTable = end.u32(DirectoryEnd.names);
  const extension = directory.u16(hashTable) === NameTable.extendedMark ? NameTable.extension : 0;
  const textLcid = attributes.u32(Attributes.lcid);
  return {
    identity: {
      libid: attributes.guid(Attributes.libid),
      version: { major: attributes.u16(Attributes.majorVersion), minor: attributes.u16(Attributes.minorVersion) },
      lcid: attributes.u16(Attributes.neutral) ? 0 : textLcid,
    },
    textLcid,
    systemKind: attributes.u16(Attributes.systemKind),
    nameOffset: header.u16(DirectoryHeader.name),
    help,
    entries,
    helpTree: cursor.take(end.u32(DirectoryEnd.helpTreeSize)),
    names: directory.rest(hashTable + extension + NameTable.hashTableSize, 'the table of names'),
  };
}

function readEntry(cursor: Cursor, blocks: Map<string, Bytes>): DirectoryEntry {
  const blockName = cursor.countedText();
  const block = blocks.get(blockName);
  if (!block) throw damaged('the directory names a type that is not in the file');
  blocks.delete(blockName);
  cursor.counted();
  const nameOffset = cursor.take(EntryMiddle.size).u16(EntryMiddle.name);
  const help = cursor.counted();
  return { nameOffset, help, guid: cursor.take(EntryEnd.size).guid(EntryEnd.guid), block };
}
