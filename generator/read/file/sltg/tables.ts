import type { LocalTypeRef, TypeRef } from '../../../model/library.js';
import { type Bytes, damaged } from '../bytes.js';
import type { Decode, ImportDeclaration } from '../declarations.js';
import { Budget } from '../limits.js';
import { baseName, importedByIndex, localRefs } from '../type-refs.js';
import type { Directory } from './directory.js';
import { ABSENT, HelpNode } from './layout.js';

/** `*\Rffff*#4`: the offset of a library's name, or ffff for this one, then a type's position. Both are hexadecimal. */
const TYPE_REFERENCE = /^\*\\R([\da-f]{1,4})\*#([\da-f]{1,4})$/i;
/** `*\G{LIBID}#major.minor#lcid#path#description`. */
const LIBRARY_REFERENCE =
  /^\*\\G(\{[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\})#([\da-f]{1,4})\.([\da-f]{1,4})#[\da-f]*#([^#]*)/i;
const LONGEST_NAME = 1024;

/** What all the types of a library share: names, help text and each other. */
export class Tables {
  readonly budget = new Budget();
  readonly directory: Directory;
  /** The imported libraries referred to so far, by offset. */
  readonly imports = new Map<number, ImportDeclaration>();
  readonly #decode: Decode;
  readonly #localRefs: readonly LocalTypeRef[];

  constructor(directory: Directory, decode: Decode) {
    this.directory = directory;
    this.#decode = decode;
    this.#localRefs = localRefs(directory.entries.map((entry) => this.name(entry.nameOffset)));
  }

  text(latin1: string): string {
    this.budget.spend('characters', latin1.length);
    return this.#decode(latin1);
  }

  /** Names lie at even offsets, and records use the lowest bit as a flag. */
  name(offset: number): string {
    return this.text(this.directory.names.zeroTerminated(offset & ~1, LONGEST_NAME));
  }

  /** Help is Huffman-coded word by word, most significant bit first. The empty word ends it. */
  help(bits: Bytes | undefined): string | undefined {
    const tree = this.directory.helpTree;
    if (!bits || tree.length === 0) return undefined;
    const words: string[] = [];
    let node = 0;
    for (let bit = 0; bit < bits.length * 8; bit++) {
      if (tree.u8(node) !== HelpNode.branchMark) break;
      this.budget.spend('characters', 1);
      const isOne = bits.u8(bit >> 3) & (0x80 >> (bit & 7));
      node = isOne ? node + HelpNode.oneChild : tree.raw(node + HelpNode.zeroChild, 2).readUInt16BE();
      if (tree.u8(node) === HelpNode.branchMark) continue;
      const word = tree.zeroTerminated(node + HelpNode.word, LONGEST_NAME);
      if (word === '') break;
      this.budget.spend('characters', word.length);
      words.push(word);
      node = 0;
    }
    return this.#decode(words.join(' '));
  }

  reference(text: string | undefined): TypeRef {
    const [, library, position] = TYPE_REFERENCE.exec(text ?? '') ?? [];
    if (!library || !position) throw damaged('a reference to a type is malformed');
    const [offset, index] = [parseInt(library, 16), parseInt(position, 16)];
    if (offset !== ABSENT) return importedByIndex(this.#import(offset).libid, index);
    const local = this.#localRefs[index];
    if (!local) throw damaged('a reference points outside the table of types');
    return local;
  }

  #import(offset: number): ImportDeclaration {
    const known = this.imports.get(offset);
    if (known) return known;
    const [, libid, major, minor, path] = LIBRARY_REFERENCE.exec(this.name(offset)) ?? [];
    if (!libid || !major || !minor) throw damaged('a reference to another library is malformed');
    const version = { major: parseInt(major, 16), minor: parseInt(minor, 16) };
    const declaration = { libid: libid.toUpperCase(), version, fileName: baseName(path ?? '') };
    this.imports.set(offset, declaration);
    return declaration;
  }
}
