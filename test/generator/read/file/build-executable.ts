// Writes the smallest PE file that holds resources, after Microsoft's "PE Format".

export interface ExecutableSpec {
  readonly libraries: readonly (readonly [id: number | string, data: Buffer])[];
  readonly bits?: 32 | 64;
  readonly dotNet?: boolean;
}

const SECTION_OFFSET = 0x200;
const SECTION_ADDRESS = 0x3000;
const INDIRECT = 0x8000_0000;

function resourceSection(libraries: ExecutableSpec['libraries']) {
  const tree = Buffer.alloc(0x400);
  let used = 0;
  const reserve = (size: number) => (used += size) - size;
  const nameOf = (id: number | string) => {
    if (typeof id === 'number') return id;
    const offset = reserve(0x40);
    tree.writeUInt16LE(id.length, offset);
    tree.write(id, offset + 2, 'utf16le');
    return INDIRECT + offset;
  };
  const directory = (entries: (readonly [number | string, () => number])[]) => {
    const offset = reserve(16 + entries.length * 8);
    entries.forEach(([id, target], index) => {
      tree[offset + (typeof id === 'string' ? 12 : 14)]!++;
      tree.writeUInt32LE(nameOf(id), offset + 16 + index * 8);
      tree.writeUInt32LE(target(), offset + 20 + index * 8);
    });
    return INDIRECT + offset;
  };
  let address = SECTION_ADDRESS + tree.length;
  const leaf = (data: Buffer) => {
    const offset = reserve(16);
    tree.writeUInt32LE(address, offset);
    tree.writeUInt32LE(data.length, offset + 4);
    address += data.length;
    return offset;
  };
  const names = () => directory(libraries.map(([id, data]) => [id, () => directory([[0x409, () => leaf(data)]])]));
  directory([['REGISTRY', () => directory([])], ...(libraries.length > 0 ? [['TYPELIB', names] as const] : [])]);
  return Buffer.concat([tree, ...libraries.map(([, data]) => data)]);
}

export function buildExecutable({ libraries, bits = 32, dotNet = false }: ExecutableSpec) {
  const section = resourceSection(libraries);
  const headers = Buffer.alloc(SECTION_OFFSET);
  const [pe, optional] = [0x40, 0x58];
  const directories = optional + (bits === 32 ? 96 : 112);
  const sectionHeader = directories + 16 * 8;
  headers.write('MZ');
  headers.writeUInt32LE(pe, 0x3c);
  headers.write('PE', pe);
  headers.writeUInt16LE(1, pe + 6);
  headers.writeUInt16LE(sectionHeader - optional, pe + 20);
  headers.writeUInt16LE(bits === 32 ? 0x10b : 0x20b, optional);
  headers.writeUInt32LE(16, directories - 4);
  headers.writeUInt32LE(SECTION_ADDRESS, directories + 2 * 8);
  if (dotNet) headers.writeUInt32LE(SECTION_ADDRESS, directories + 14 * 8);
  headers.write('.rsrc', sectionHeader);
  [section.length, SECTION_ADDRESS, section.length, SECTION_OFFSET].forEach((value, index) =>
    headers.writeUInt32LE(value, sectionHeader + 8 + index * 4),
  );
  return Buffer.concat([headers, section]);
}
